//! The joints between the stages, a file each. A joint's contract stands where it is declared.

mod address;
mod events;
mod flash;
mod frame;
mod hub75;
mod link;
mod mac;
mod memory;
mod paint;
mod pause;
mod picture;
mod request;
mod rgmii;
mod settings;
mod sizes;
mod universes;

pub use address::*;
pub use events::*;
pub use flash::*;
pub use frame::*;
pub use hub75::*;
pub use link::*;
pub use mac::*;
pub use memory::*;
pub use paint::*;
pub use pause::*;
pub use picture::*;
pub use request::*;
pub use rgmii::*;
pub use settings::*;
pub use sizes::*;
pub use universes::*;
