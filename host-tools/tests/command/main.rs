//! Runs the real `glow75` against stand-ins for cards, on loopback addresses.

// Only Linux answers on all of 127.0.0.0/8, which gives each stand-in the standard ports.
#![cfg(target_os = "linux")]

mod any_case;
mod card;
mod chains;
mod control;
mod guide;
mod manual;
mod media;
mod memory;
mod namespace;
mod networks;
mod panel;
mod pictures;
mod power;
mod release;
mod rig;
mod rpi_flags;
mod self_pwm;
mod sending;
mod serve;
mod step;
mod text;
mod universes;
mod update;
mod video;
mod wall;
mod warnings;
mod whole_files;
