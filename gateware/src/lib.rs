//! The glow75 gateware.
