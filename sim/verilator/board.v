// Gathers the pins of `top` into words, so that the harness crosses into C++ once per clock edge.
// src/fpga/pins.rs names the same bits.
module board (
    input pll_clock,
    input rx_clk,
    input jack2_rx_clk,
    input [63:0] inputs,
    output [63:0] outputs,
    output [5:0] jack2_tx,
    output [55:0] hub75
);
    // The PLL and the flash clock have no pins; their models in primitives.v use these.
    wire pll_locked = inputs[7];
    wire flash_clk;

    wire mdc, mdio;
    pullup (mdio);
    assign mdio = inputs[8] ? 1'b0 : 1'bz;
    assign outputs[12:10] = {mdio, mdc, flash_clk};

`ifdef SDRAM
    wire [31:0] dq;
    assign dq = inputs[9] ? inputs[63:32] : 32'bz;
    assign outputs[15:13] = {2'b0, dq[0] !== 1'bz};
    assign outputs[63:32] = dq;
`else
    assign outputs[63:13] = 0;
`endif

    top fpga (
`ifdef SDRAM
        .sdram$0$a(outputs[26:16]),
        .sdram$0$ba0(outputs[27]),
        .sdram$0$command_n(outputs[30:28]),
        .sdram$0$clk(outputs[31]),
        .sdram$0$dq(dq),
`endif
        .clk25(1'b0),
        .rx_clk(rx_clk),
        .rxd(inputs[3:0]),
        .rx_ctl(inputs[4]),
        .flash_miso(inputs[5]),
        .button_n(inputs[6]),
        .txd(outputs[3:0]),
        .tx_ctl(outputs[4]),
        .tx_clk(outputs[5]),
        .jack2_rx_clk(jack2_rx_clk),
        .jack2_rxd(inputs[13:10]),
        .jack2_rx_ctl(inputs[14]),
        .jack2_txd(jack2_tx[3:0]),
        .jack2_tx_ctl(jack2_tx[4]),
        .jack2_tx_clk(jack2_tx[5]),
        .led_n(outputs[6]),
        .phy_rst_n(outputs[7]),
        .phy_mdc(mdc),
        .phy_mdio(mdio),
        .flash_cs_n(outputs[8]),
        .flash_mosi(outputs[9]),
        .j1(hub75[5:0]),
        .j2(hub75[11:6]),
        .j3(hub75[17:12]),
        .j4(hub75[23:18]),
        .j5(hub75[29:24]),
        .j6(hub75[35:30]),
        .j7(hub75[41:36]),
        .j8(hub75[47:42]),
        .hub_row(hub75[52:48]),
        .hub_clk(hub75[53]),
        .hub_lat(hub75[54]),
        .hub_oe(hub75[55])
    );
endmodule
