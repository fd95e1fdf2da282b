//! Whole-card tests: the emitted Verilog, judged by its light and its packets.

mod colorlight;
mod cube;
mod ddp;
mod layout;
mod light;
mod link;
mod network;
mod panels;
mod protocols;
mod raster;
mod rig;
mod screen;
mod shows;
mod traffic;
mod wire;
