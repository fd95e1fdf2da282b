//! How a card is named: by its place on the network, or by its MAC address.

use std::{
    fmt,
    net::{IpAddr, Ipv4Addr, ToSocketAddrs},
    str::FromStr,
};

use anyhow::{Context, Error, Result, ensure};
use serde::{Deserialize, Serialize};

/// An IPv4 address or a host name, and the UDP port for pixels where that is not the usual one.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Address {
    host: String,
    port: Option<u16>,
}

impl Address {
    pub fn port(&self) -> Option<u16> {
        self.port
    }

    pub(crate) fn host(&self) -> &str {
        &self.host
    }

    /// Looks a host name up.
    pub fn resolve(&self) -> Result<Ipv4Addr> {
        let mut found = (&*self.host, 0).to_socket_addrs().into_iter().flatten();
        let ip = found.find_map(|found| match found.ip() {
            IpAddr::V4(ip) => Some(ip),
            IpAddr::V6(_) => None,
        });
        ip.with_context(|| {
            format!("cannot find a host named {}\n`glow75 discover` lists the addresses of the cards in reach.", self.host)
        })
    }
}

impl From<Ipv4Addr> for Address {
    fn from(ip: Ipv4Addr) -> Self {
        Self {
            host: ip.to_string(),
            port: None,
        }
    }
}

impl FromStr for Address {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim();
        ensure!(
            text.parse::<Mac>().is_err(),
            "{text} is a MAC address, which only `glow75 config` and `glow75 identify` take\n\
             `glow75 discover` lists each card's IP address."
        );
        let wrong = || {
            format!(
                "`{}` is no IPv4 address or host name, with or without a :PORT",
                text.escape_debug()
            )
        };
        let (host, port) = match text.split_once(':') {
            Some((host, port)) => (
                host,
                Some(
                    port.parse()
                        .ok()
                        .filter(|&port| port != 0)
                        .with_context(wrong)?,
                ),
            ),
            None => (text, None),
        };
        // The system's resolver would take 192.168.1 for 192.168.0.1, and 010 for 8.
        let is_numeric = host
            .chars()
            .all(|letter| letter.is_ascii_digit() || letter == '.');
        let is_name = host
            .chars()
            .all(|letter| letter.is_ascii_alphanumeric() || ".-_".contains(letter));
        ensure!(
            if is_numeric {
                host.parse::<Ipv4Addr>().is_ok()
            } else {
                is_name
            },
            wrong()
        );
        Ok(Self {
            host: host.to_owned(),
            port,
        })
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.host)?;
        self.port.map_or(Ok(()), |port| write!(f, ":{port}"))
    }
}

impl TryFrom<String> for Address {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl From<Address> for String {
    fn from(address: Address) -> Self {
        address.to_string()
    }
}

/// An Ethernet address, written as six pairs of hex digits with `:` or `-` between them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Mac(pub [u8; 6]);

impl FromStr for Mac {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let byte = |pair: &str| {
            u8::from_str_radix(pair, 16)
                .ok()
                .filter(|_| pair.len() == 2)
        };
        let bytes: Option<Vec<u8>> = text.trim().split([':', '-']).map(byte).collect();
        // On the wire, zeros mean every card.
        let mac = bytes
            .and_then(|bytes| bytes.try_into().ok())
            .filter(|&mac| mac != [0; 6]);
        mac.map(Self)
            .context("a MAC address is written like 02:67:6c:6f:77:75")
    }
}

impl fmt::Display for Mac {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0.map(|byte| format!("{byte:02x}")).join(":"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_is_a_host_with_or_without_a_port() {
        for text in ["192.0.2.50", "192.0.2.50:4049", "cube.example"] {
            assert_eq!(text.parse::<Address>().unwrap().to_string(), text);
        }
        for text in [
            "",
            "192.0.2",
            "192.0.2.050",
            "192.0.2.256",
            "cube:0",
            "cube:x",
            "::1",
            "http://cube",
            "02:00:00:00:00:01",
        ] {
            assert!(text.parse::<Address>().is_err(), "{text}");
        }
    }

    #[test]
    fn a_mac_address_is_read_as_unix_and_windows_write_it() {
        for text in ["02:67:6c:6f:77:75", "02-67-6C-6F-77-75"] {
            assert_eq!(
                text.parse::<Mac>().unwrap(),
                Mac([0x02, 0x67, 0x6C, 0x6F, 0x77, 0x75])
            );
        }
        assert!("00:00:00:00:00:00".parse::<Mac>().is_err());
    }
}
