// RowDriver, the only owner of OE and the address lines, with every input free in every cycle.
module row_driver (
    input clock, enable, start, latching,
    input [2:0] addressing,
    input [6:0] rows,
    input [8:0] dark_before_cycles, dark_after_cycles,
    input [5:0] row,
    input [27:0] exposure
);
    wire ready, lit;
    wire [4:0] address;
    dut driver (.*);

    // The cycles of light that the last start asked for, at most 16,383, and those given since.
    reg [13:0] asked = 0;
    reg [14:0] given = 0;
    reg was_lit = 0, started = 0;
    reg [13:0] asked_at_start = 0;
    reg [4:0] address_before = 0;
    always @(posedge clock) begin
        {was_lit, address_before} <= {lit, address};
        // The light shows the state of the cycle before, so the books turn a cycle late too.
        {started, asked_at_start} <= {start && ready, exposure[13:0]};
        given <= given + lit;
        if (started) {asked, given} <= {asked_at_start, 15'b0};
    end

    // Each start is followed by a dark cycle, so two pulses never join.
    always_comb pulse_is_bounded: assert (!lit || given < asked && !started);
    always_comb address_changes_in_the_dark: assert (address == address_before || !lit && !was_lit);

    // Lemmas: the light given and the light to come never add up to more than was asked for.
    (* hierconn *) wire [1:0] \driver.state$q ;
    (* hierconn *) wire [13:0] \driver.left$q , \driver.lit_cycles$q ;
    localparam SELECT = 1, LIT = 2;
    wire [1:0] state = \driver.state$q ;
    wire [15:0] spent_and_left = given + lit + \driver.left$q ;

    always_comb begin
        if (started) assert (state == SELECT && \driver.lit_cycles$q == asked_at_start);
        if (state == SELECT) assert (!lit);
        if (state == SELECT && !started) assert (given == 0 && \driver.lit_cycles$q == asked);
        if (state == LIT) assert (\driver.left$q != 0 && spent_and_left <= asked);
    end
endmodule
