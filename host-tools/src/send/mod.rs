//! Gets pictures to cards: a protocol's packets, paced, over UDP or raw Ethernet.

mod backlog;
mod cabling;
mod colorlight;
mod colours;
mod connect;
mod datagram;
mod dimming;
mod ethernet;
mod faults;
mod health;
mod inquiry;
mod link;
mod losses;
mod merging;
mod multicast;
mod observer;
mod output;
mod pacing;
mod packets;
mod step;
mod stream;
mod udp;
mod universes;
mod wall;
mod watch;

pub use wall::Wall;
