//! sACN's three kinds of packet, written by the `sacn` crate. Its own sender would allocate for each.

use std::sync::LazyLock;

use sacn::packet::{
    AcnRootLayerProtocol, DataPacketDmpLayer, DataPacketFramingLayer, E131RootLayer,
    E131RootLayerData, SynchronizationPacketFramingLayer,
};
use uuid::Uuid;

const SOURCE_NAME: &str = "glow75";

/// Receivers tell senders apart by this, so two runs must differ.
static CID: LazyLock<Uuid> = LazyLock::new(Uuid::new_v4);

/// What the packets of one picture have in common.
pub(super) struct Sender {
    pub priority: u8,
    pub sync_address: Option<u16>,
    pub sequence: u8,
}

impl Sender {
    /// `values` are the start code and the channels.
    pub fn write_data(&self, universe: u16, values: &[u8], out: &mut Vec<u8>) {
        write(
            E131RootLayerData::DataPacket(self.data(universe, values)),
            out,
        );
    }

    /// It has no channels, so a receiver that overlooks its terminated bit keeps the picture.
    pub fn write_end(&self, universe: u16, out: &mut Vec<u8>) {
        let data = DataPacketFramingLayer {
            stream_terminated: true,
            ..self.data(universe, &[0])
        };
        write(E131RootLayerData::DataPacket(data), out);
    }

    pub fn write_sync(&self, out: &mut Vec<u8>) {
        let sync = SynchronizationPacketFramingLayer {
            sequence_number: self.sequence,
            synchronization_address: self.sync_address.unwrap_or(0),
        };
        write(E131RootLayerData::SynchronizationPacket(sync), out);
    }

    fn data<'a>(&self, universe: u16, values: &'a [u8]) -> DataPacketFramingLayer<'a> {
        DataPacketFramingLayer {
            source_name: SOURCE_NAME.into(),
            priority: self.priority,
            synchronization_address: self.sync_address.unwrap_or(0),
            sequence_number: self.sequence,
            preview_data: false,
            stream_terminated: false,
            force_synchronization: false,
            universe,
            data: DataPacketDmpLayer {
                property_values: values.into(),
            },
        }
    }
}

fn write(data: E131RootLayerData, out: &mut Vec<u8>) {
    let packet = AcnRootLayerProtocol {
        pdu: E131RootLayer { cid: *CID, data },
    };
    let start = out.len();
    out.resize(start + packet.len(), 0);
    packet
        .pack(&mut out[start..])
        .expect("it has its room, and at most 512 channels");
}
