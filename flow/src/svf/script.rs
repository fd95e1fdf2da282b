//! SVF text, in the form that the strictest common player (openFPGALoader's) takes: a space before
//! each bracket, nothing after a semicolon, no empty line, TDI on every scan, MASK with every TDO.

use std::time::Duration;

/// SVF allows 256 characters a line.
const BYTES_PER_LINE: usize = 40;
/// The most that any ECP5 instruction needs in Run-Test/Idle to take effect.
const IDLE_CLOCKS: u32 = 32;

/// What a scan must read in the bits that `mask` sets.
pub struct Expect<'a> {
    pub value: &'a [u8],
    pub mask: &'a [u8],
}

/// An SVF file in the making, for an ECP5 that is alone on its JTAG chain.
pub struct Script {
    text: String,
}

impl Script {
    pub fn new() -> Self {
        let opening = "HDR 0;\nHIR 0;\nTDR 0;\nTIR 0;\nENDDR DRPAUSE;\nENDIR IRPAUSE;\n\
                       STATE RESET;\nSTATE IDLE;\n";
        Self {
            text: opening.to_owned(),
        }
    }

    pub fn finish(self) -> String {
        self.text + "STATE RESET;\n"
    }

    pub fn comment(&mut self, comment: &str) {
        self.text += &format!("! {comment}\n");
    }

    pub fn wait(&mut self, time: Duration) {
        let seconds = time.as_secs_f64();
        self.text += &format!("RUNTEST IDLE {IDLE_CLOCKS} TCK {seconds:.2E} SEC;\n");
    }

    pub fn instruction(&mut self, code: u8) {
        self.text += &format!("SIR 8 TDI ({code:02X});\n");
    }

    pub fn write_register(&mut self, bits: usize, value: u32) {
        self.scan(bits, &value.to_le_bytes()[..bits.div_ceil(8)], None);
    }

    /// Sets every bit of a data register.
    pub fn fill_register(&mut self, bits: usize) {
        let ones: Vec<u8> = (0..bits)
            .step_by(8)
            .map(|first| u8::MAX >> (first + 8).saturating_sub(bits))
            .collect();
        self.scan(bits, &ones, None);
    }

    /// Reads a 32-bit data register.
    pub fn check_register(&mut self, value: u32, mask: u32) {
        let (value, mask) = (&value.to_le_bytes(), &mask.to_le_bytes());
        self.scan(32, &[0; 4], Some(Expect { value, mask }));
    }

    /// One SPI transaction: the flash is selected for just as long as the scan shifts.
    pub fn spi_write(&mut self, bytes: &[u8]) {
        self.scan(8 * bytes.len(), &spi_order(&[bytes]), None);
    }

    /// One SPI transaction that sends `command`, and then compares the reply.
    pub fn spi_check(&mut self, command: &[u8], reply: Expect) {
        let tdi = spi_order(&[command, &vec![0; reply.value.len()]]);
        let ignored = vec![0; command.len()];
        let value = &spi_order(&[&ignored, reply.value]);
        let mask = &spi_order(&[&ignored, reply.mask]);
        self.scan(8 * tdi.len(), &tdi, Some(Expect { value, mask }));
    }

    fn scan(&mut self, bits: usize, tdi: &[u8], tdo: Option<Expect>) {
        self.text += &format!("SDR {bits} TDI ({})", hex(tdi));
        if let Some(Expect { value, mask }) = tdo {
            self.text += &format!("\n  TDO ({})\n  MASK ({})", hex(value), hex(mask));
        }
        self.text += ";\n";
    }
}

/// JTAG shifts a byte's lowest bit first, and SPI its highest.
fn spi_order(parts: &[&[u8]]) -> Vec<u8> {
    let bytes = parts.iter().copied().flatten();
    bytes.map(|byte| byte.reverse_bits()).collect()
}

/// The number whose lowest byte, which is shifted first, is `bytes[0]`.
fn hex(bytes: &[u8]) -> String {
    let line = |bytes: &[u8]| bytes.iter().rev().map(|b| format!("{b:02X}")).collect();
    let lines: Vec<String> = bytes.rchunks(BYTES_PER_LINE).map(line).collect();
    lines.join("\n    ")
}
