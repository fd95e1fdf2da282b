//! Whole-card tests: the emitted Verilog, judged by its light and its packets.

mod announcements;
mod colorlight;
mod control;
mod cube;
mod ddp;
mod dhcp;
mod discards;
mod flash;
mod fold;
mod fragments;
mod images;
mod jacks;
mod layout;
mod light;
mod lighting;
mod link;
mod link_state;
mod lockstep;
mod motion;
mod netlist;
mod network;
mod pads;
mod panels;
mod power;
mod protocols;
mod queries;
mod raster;
mod release;
mod rig;
mod screen;
mod sdram;
mod self_pwm;
mod settings;
mod shows;
mod traffic;
mod wall;
mod wire;

/// Of the tests that need no particular one. `block_ram.rs` runs them on the other kind of canvas.
const PROFILE: glow75_protocol::Profile = glow75_protocol::Profile::Wall;
