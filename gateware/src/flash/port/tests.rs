use super::*;
use crate::flash::chip::Chip;
use crate::kit::bench::cycle;

/// Gives one command for the second slot's second page, with two bytes of data on offer.
/// Returns the chip's log and the bytes that came back.
fn exchange(command: FlashCommand) -> (Vec<Vec<u8>>, Vec<u8>) {
    let (mut port, mut received) = (FlashPort::default(), Vec::new());
    let mut chip = Chip::holding([&[], &[[0xFF; 256], [0x3C; 256]].concat()]);
    let request = &mut port.client.request.next;
    (request.command, request.slot, request.page) = (command, true, 1.into());
    request.byte_out = 0xA5.into();
    let mut miso_on_its_way = [true; 8];
    for time in 0..1000 {
        port.client.request.next.more = port.client.response.val().count < 2;
        cycle!(port);
        let miso = chip.step(port.spi.cs_n.val(), port.spi.sck.val(), port.spi.mosi.val());
        port.spi.miso.next = std::mem::replace(&mut miso_on_its_way[time % 8], miso);
        let response = port.client.response.val();
        received.extend(response.received.then(|| response.byte_in.to_u8()));
        if response.done {
            return (chip.log, received);
        }
    }
    panic!("{command:?} never ends");
}

#[test]
fn each_command_has_its_datasheet_bytes() {
    let commands: [(FlashCommand, &[u8]); 9] = [
        (FlashCommand::Wake, &[0xAB]),
        (FlashCommand::JedecId, &[0x9F, 0, 0]),
        (FlashCommand::UniqueId, &[0x4B, 0, 0, 0, 0, 0, 0]),
        (FlashCommand::Status, &[0x05, 0, 0]),
        (FlashCommand::Read, &[0x03, 0x1F, 0x11, 0x00, 0, 0]),
        (FlashCommand::WriteEnable, &[0x06]),
        (FlashCommand::Unprotect, &[0x01, 0x00]),
        (FlashCommand::Erase, &[0x20, 0x1F, 0x11, 0x00]),
        (FlashCommand::Program, &[0x02, 0x1F, 0x11, 0x00, 0xA5, 0xA5]),
    ];
    for (command, bytes) in commands {
        assert_eq!(exchange(command).0, [bytes], "{command:?}");
    }
}

#[test]
fn an_image_is_not_changed_before_the_port_has_read_the_jump_record() {
    for command in [FlashCommand::EraseImage, FlashCommand::ProgramImage] {
        assert!(exchange(command).0.is_empty(), "{command:?}");
    }
}

#[test]
fn idle_clocks_do_not_select_the_chip() {
    let (log, received) = exchange(FlashCommand::Clocks);
    assert_eq!((log.len(), received.len()), (0, 2));
}

#[test]
fn data_is_read_through_8_cycles_of_delay() {
    assert_eq!(exchange(FlashCommand::Read).1, [0x3C, 0x3C]);
}
