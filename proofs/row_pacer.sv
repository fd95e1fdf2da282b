// RowPacer, the only owner of CLK, OE and the address lines for self-PWM chips, with every input
// free in every cycle.
module row_pacer (
    input clock, lit, hold, vsync,
    input [47:0] chip,
    input [50:0] timing,
    input [2:0] addressing,
    input [6:0] rows
);
    wire dark, period_starts, period_ends, lit_pass_done;
    wire [8:0] pins;
    dut pacer (.*);

    wire pulse = !pins[3];
    wire [4:0] address = pins[8:4];

    // A shift register has no address on the pins, so the row is the one that the selector is given.
    (* hierconn *) wire \pacer.selector$start ;
    (* hierconn *) wire [5:0] \pacer.selector$row ;
    wire selects = \pacer.selector$start ;

    reg started = 0, selected = 0, was_pulse = 0;
    reg [4:0] address_before = 0;
    reg [5:0] row = 0, since_period = 0;
    reg [16:0] to_go, to_go_before = 0;
    always @(posedge clock) begin
        {started, selected, was_pulse} <= {1'b1, selects, pulse};
        {address_before, to_go_before} <= {address, to_go};
        since_period <= period_ends ? 0 : since_period + 1;
        if (selects) row <= \pacer.selector$row ;
    end

    always_comb clock_runs: assert (period_ends || since_period < 63);
    // Each cycle brings the next row nearer, and it is never more than 85,100 cycles away.
    always_comb no_row_stands: assert (to_go <= 85100 && (!started || selected || to_go < to_go_before));
    always_comb rows_go_round: assert (!selects || \pacer.selector$row == (row + 7'd1 < rows ? row + 6'd1 : 6'd0));
    always_comb address_changes_between_pulses: assert (address == address_before || !pulse && !was_pulse);

    // The most cycles that can pass before the next row is selected.
    (* hierconn *) wire [1:0] \pacer.state$q ;
    (* hierconn *) wire [5:0] \pacer.phase$q , \pacer.row$q , \pacer.selector.left$q ;
    (* hierconn *) wire [9:0] \pacer.clocks$q ;
    (* hierconn *) wire [3:0] \pacer.opening$q , \pacer.selector.phase$q ;
    (* hierconn *) wire [13:0] \pacer.left$q ;
    (* hierconn *) wire [4:0] \pacer.selector.stretch$q ;
    (* hierconn *) wire \pacer.selector.pulsing$q , \pacer.selector.owes_edge$q ;
    localparam REST = 0, ROW = 1, LEAVE = 2, SELECT = 3;
    localparam FROM_ROW = 64 * (1023 + 15) + 512, FROM_REST = 16383 + 64 + FROM_ROW;
    wire [1:0] state = \pacer.state$q ;
    wire [13:0] left = \pacer.left$q ;
    wire [6:0] of_period = 64 - \pacer.phase$q ;
    wire [10:0] of_pulses = !\pacer.selector.pulsing$q ? 0 : \pacer.selector.stretch$q
        + 16 * (\pacer.selector.left$q + \pacer.selector.owes_edge$q + 1) - \pacer.selector.phase$q ;

    always_comb case (state)
        REST: to_go = left + (left > 1 ? 64 : of_period) + FROM_ROW;
        ROW: to_go = 64 * (1023 - \pacer.clocks$q + \pacer.opening$q ) + of_period + 512;
        LEAVE: to_go = left;
        SELECT: to_go = of_pulses + left + 1 + FROM_REST;
    endcase

    // Lemmas.
    always_comb begin
        assert (since_period <= \pacer.phase$q && row == \pacer.row$q );
        if (state == ROW) assert (\pacer.clocks$q != 0);
        if (state == LEAVE || state == SELECT) assert (left < 512);
        if (state != SELECT) assert (!\pacer.selector.pulsing$q );
    end
endmodule
