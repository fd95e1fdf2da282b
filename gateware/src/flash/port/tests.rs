use super::*;
use crate::flash::chip::Chip;
use crate::kit::bench::cycle;

/// Gives one command for the second slot's second page, with two bytes of data on offer.
/// Returns the chip's log and the bytes that came back.
fn exchange(command: Command) -> (Vec<Vec<u8>>, Vec<u8>) {
    let (mut port, mut received) = (FlashPort::default(), Vec::new());
    let mut chip = Chip::holding([&[], &[[0xFF; 256], [0x3C; 256]].concat()]);
    (port.command.next, port.slot.next, port.page.next) = (command, true, 1.into());
    port.byte_out.next = 0xA5.into();
    let mut miso_on_its_way = [true; 8];
    for time in 0..1000 {
        port.more.next = port.count.val() < 2;
        cycle!(port);
        let miso = chip.step(
            port.flash_cs_n.val(),
            port.flash_clock.val(),
            port.flash_mosi.val(),
        );
        port.flash_miso.next = std::mem::replace(&mut miso_on_its_way[time % 8], miso);
        received.extend(port.received.val().then(|| port.byte_in.val().to_u8()));
        if port.done.val() {
            return (chip.log, received);
        }
    }
    panic!("{command:?} never ends");
}

#[test]
fn each_command_has_its_datasheet_bytes() {
    let commands: [(Command, &[u8]); 9] = [
        (Command::Wake, &[0xAB]),
        (Command::JedecId, &[0x9F, 0, 0]),
        (Command::UniqueId, &[0x4B, 0, 0, 0, 0, 0, 0]),
        (Command::Status, &[0x05, 0, 0]),
        (Command::Read, &[0x03, 0x1F, 0x11, 0x00, 0, 0]),
        (Command::WriteEnable, &[0x06]),
        (Command::Unprotect, &[0x01, 0x00]),
        (Command::Erase, &[0x20, 0x1F, 0x11, 0x00]),
        (Command::Program, &[0x02, 0x1F, 0x11, 0x00, 0xA5, 0xA5]),
    ];
    for (command, bytes) in commands {
        assert_eq!(exchange(command).0, [bytes], "{command:?}");
    }
}

#[test]
fn idle_clocks_do_not_select_the_chip() {
    let (log, received) = exchange(Command::Clocks);
    assert_eq!((log.len(), received.len()), (0, 2));
}

#[test]
fn data_is_read_through_8_cycles_of_delay() {
    assert_eq!(exchange(Command::Read).1, [0x3C, 0x3C]);
}
