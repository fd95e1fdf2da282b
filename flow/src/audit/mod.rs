//! What nextpnr's timing analysis does not see: paths between clocks, and paths to pins.

mod crossings;
mod netlist;
mod pins;
#[cfg(test)]
mod tests;

pub use netlist::Netlist;

impl Netlist {
    /// One line for each signal that changes clocks unsafely, and for each unregistered pin.
    pub fn faults(&self, bare_pin: Option<&str>) -> Vec<String> {
        let mut faults = crossings::faults(self.top());
        faults.extend(pins::faults(self.top(), bare_pin));
        faults
    }
}
