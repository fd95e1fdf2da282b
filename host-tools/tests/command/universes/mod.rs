//! sACN and Art-Net.

mod cards;
mod controllers;
mod networks;

/// Each packet in a few words: its universe and sequence number, and what else it is.
fn told(packets: &[Vec<u8>]) -> Vec<String> {
    let tell = |packet: &Vec<u8>| {
        let number = |high: usize, low: usize| u16::from_be_bytes([packet[high], packet[low]]);
        match (packet.starts_with(b"Art-Net\0"), packet.len()) {
            (true, 14) => "sync".into(),
            (true, _) => format!("{} #{}", number(15, 14), packet[12]),
            (false, 49) => format!("sync {} #{}", number(45, 46), packet[44]),
            _ if packet[112] == 0x40 => format!("end {} #{}", number(113, 114), packet[111]),
            _ => format!("{} #{}", number(113, 114), packet[111]),
        }
    };
    packets.iter().map(tell).collect()
}
