// What the flash chip hears from FlashPort, whatever the rest of the card and the chip itself do.
module flash_port (
    input clock,
    // Every field of a FlashRequest.
    input [32:0] request,
    input flash_miso
);
    wire flash_cs_n, flash_clock, flash_mosi;
    dut port (
        .clock, .client$request(request),
        .spi$cs_n(flash_cs_n), .spi$sck(flash_clock), .spi$mosi(flash_mosi), .spi$miso(flash_miso)
    );

    (* hierconn *) wire [3:0] \port.running$q ;
    (* hierconn *) wire [7:0] \port.shifter$q ;
    (* hierconn *) wire [1:0] \port.guard$jump ;
    (* hierconn *) wire \port.byte_ended$q , \port.guard$done ;
    localparam STATUS = 5, UNPROTECT = 7, READ = 8, ERASE = 9, PROGRAM = 10;
    localparam READ_JUMP = 11, READ_IMAGE = 12, ERASE_IMAGE = 13, PROGRAM_IMAGE = 14;
    localparam UNKNOWN = 0, EXACT = 1, MISSING = 2;
    wire [3:0] running = \port.running$q ;
    wire [7:0] byte_in = \port.shifter$q ;
    wire received = \port.byte_ended$q , done = \port.guard$done ;

    // The chip's side: the first 24 bits since it was selected, and a count that stops at 25.
    reg clock_before = 0, mosi_before = 0;
    reg [4:0] bits_heard = 0;
    reg [23:0] heard = 0;
    wire rising = flash_clock && !clock_before;
    always @(posedge clock) begin
        {clock_before, mosi_before} <= {flash_clock, flash_mosi};
        if (flash_cs_n) begin
            {bits_heard, heard} <= 0;
        end else if (rising) begin
            if (bits_heard < 25) bits_heard <= bits_heard + 1;
            if (bits_heard < 24) heard <= heard | {flash_mosi, 23'b0} >> bits_heard;
        end
    end

    // What the chip's answers say of the JUMP record: all 58 bytes of it, from a chip that is not
    // busy, with no change since.
    localparam [463:0] RECORD = {
        {18{8'hFF}}, 16'hBDB3, {4{8'hFF}}, 64'h22000000_00000000, 64'h7E000000_03100000, {18{8'hFF}}
    };
    reg [9:0] bytes_answered = 0;
    reg differs = 0, chip_idle = 0;
    reg [1:0] jump = UNKNOWN;
    wire [463:0] rest_of_record = RECORD << {bytes_answered[5:0], 3'b0};
    wire changes = running == UNPROTECT || running == ERASE || running == PROGRAM
        || running == ERASE_IMAGE || running == PROGRAM_IMAGE;
    always @(posedge clock) begin
        if (received) begin
            bytes_answered <= bytes_answered + 1;
            if (byte_in != rest_of_record[463:456]) differs <= 1;
            if (running == STATUS) chip_idle <= !byte_in[0];
        end
        if (done) begin
            {bytes_answered, differs} <= 0;
            if (running == READ_JUMP && chip_idle && bytes_answered == 58) jump <= differs ? MISSING : EXACT;
            if (changes) {chip_idle, jump} <= 0;
        end
    end

    function automatic in_settings(input [15:0] page);
        in_settings = page >= 16'h1F00 && page < 16'h1F20;
    endfunction

    // The golden image, and the last sector of a flash of any size.
    function automatic in_reserve(input [15:0] page);
        in_reserve = (page >= 16'h1000 && page < 16'h1F00) || page >= 16'hFFF0;
    endfunction

    function automatic may_change(input [15:0] page);
        may_change = in_settings(page) || (page < 16'h1000 && jump == EXACT)
            || (in_reserve(page) && jump == MISSING);
    endfunction

    reg harmless;
    always_comb case (heard[23:16])
        // No command, read, status, write enable, the two ids, and wake.
        8'h00, 8'h03, 8'h05, 8'h06, 8'h4B, 8'h9F, 8'hAB: harmless = 1;
        // Program and sector erase, which stay within the sector that these two bytes name.
        8'h02, 8'h20: harmless = bits_heard < 24 || may_change(heard[15:0]);
        // Write status. A second byte would reach the one-time locks.
        8'h01: harmless = bits_heard <= 16 && heard[15:0] == 0;
        default: harmless = 0;
    endcase

    wire for_update = running >= READ_IMAGE && running <= PROGRAM_IMAGE;
    wire addressed = !flash_cs_n && bits_heard >= 24;

    always_comb begin
        // The primary image changes only while the card can fall back, and what it falls back on
        // only while it cannot.
        leaves_an_image_to_boot: assert (
            (flash_cs_n || bits_heard < 8 || harmless) && (!rising || flash_mosi == mosi_before)
        );
        // An update can neither change the settings nor read their key, by any address that wraps.
        updates_spare_the_settings: assert (
            !(for_update && addressed) || (
                (heard[15:0] < 16'h1000 || in_reserve(heard[15:0]))
                && (running != READ_IMAGE || bytes_answered <= 256)
            )
        );
        knows_the_jump_record: assert (
            \port.guard$jump == jump && (!(running == READ_JUMP && addressed) || heard == 24'h03FFFF)
        );
    end

    // Lemmas: what the chip has heard is the start of the running command's message.
    (* hierconn *) wire [2:0] \port.phase$q , \port.bits_moved$q , \port.header_sent$q , \port.pace$q ;
    (* hierconn *) wire [7:0] \port.opcode ;
    (* hierconn *) wire [15:0] \port.page$q ;
    (* hierconn *) wire [9:0] \port.bytes_moved$q ;
    (* hierconn *) wire [2:0] \port.header_bytes ;
    (* hierconn *) wire \port.has_data , \port.in_data$q , \port.guard.differs$q , \port.guard.chip_idle$q ;
    localparam IDLE = 0, BEFORE_BYTE = 1, CLOCK_LOW = 2, CLOCK_HIGH = 3, DESELECTED = 4;
    wire [2:0] phase = \port.phase$q , bits_moved = \port.bits_moved$q ;
    wire [2:0] header_bytes = \port.header_bytes ;
    wire [15:0] page = \port.page$q ;
    wire [23:0] message = {\port.opcode , header_bytes == 4 ? page : 16'h0000};
    wire in_byte = phase == CLOCK_LOW || phase == CLOCK_HIGH;
    wire [4:0] bits_done = bits_heard - (flash_clock && clock_before);
    wire [2:0] bytes_begun = bits_done[4:3] + in_byte;
    wire [23:0] to_come = message << bits_done;
    wire [10:0] data_begun = bytes_answered + received + (in_byte && \port.in_data$q );

    always_comb begin
        assert (phase <= DESELECTED && bits_heard <= 25);
        if (!in_byte) assert (bits_moved == 0);
        if (phase == IDLE || phase == DESELECTED) assert (flash_cs_n);
        if (flash_cs_n && phase != DESELECTED) assert (bits_heard == 0 && heard == 0);
        if (!flash_cs_n) assert (heard == (message & ~(24'hFFFFFF >> bits_heard)));
        if (!flash_cs_n && bits_heard < 25) begin
            assert (bits_done <= 24 && bits_done[2:0] == bits_moved);
            assert (\port.header_sent$q == (bytes_begun < header_bytes ? bytes_begun : header_bytes));
            if (!\port.has_data ) assert (bytes_begun <= header_bytes);
            if (in_byte && bits_done < 24)
                assert ((byte_in ^ to_come[23:16]) >> bits_moved == 0);
        end
    end

    // And of its page and its answers.
    always_comb begin
        if (!flash_cs_n && (running == ERASE || running == PROGRAM)) assert (in_settings(page));
        if (!flash_cs_n && for_update) assert (page < 16'h1000 || in_reserve(page));
        if (!flash_cs_n && for_update && running != READ_IMAGE) assert (may_change(page));
        if (received) assert (phase == BEFORE_BYTE && \port.pace$q == 0);
        assert (\port.guard.chip_idle$q == chip_idle);
        if (phase == IDLE) assert (bytes_answered == 0 && !differs && !\port.guard.differs$q );
        else assert (bytes_answered == \port.bytes_moved$q );
        if (phase != IDLE && running == READ_IMAGE) assert (data_begun <= 256);
        if (phase != IDLE && running == READ_JUMP) begin
            assert (page == 16'hFFFF && data_begun <= 58 && differs == \port.guard.differs$q );
            assert (flash_cs_n == (phase == DESELECTED));
            if (phase == DESELECTED) assert (bytes_answered == 58);
        end
    end
endmodule
