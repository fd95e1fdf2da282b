// The cells of an ECP5 slice, without delays, for simulating the synthesized netlist.

module LUT4 #(
    parameter [15:0] INIT = 0
) (
    input A, B, C, D,
    output Z
);
    assign Z = INIT[{D, C, B, A}];
endmodule

module PFUMX (
    input ALUT, BLUT, C0,
    output Z
);
    assign Z = C0 ? ALUT : BLUT;
endmodule

module L6MUX21 (
    input D0, D1, SD,
    output Z
);
    assign Z = SD ? D1 : D0;
endmodule

// Two bits of a carry chain. A bit's LUT says whether the carry passes; if it does not, the LUT's
// lowest quarter gives the new one.
module CCU2C #(
    parameter [15:0] INIT0 = 0, INIT1 = 0,
    parameter [23:0] INJECT1_0 = "YES", INJECT1_1 = "YES"
) (
    input CIN, A0, B0, C0, D0, A1, B1, C1, D1,
    output S0, S1, COUT
);
    localparam ADDS0 = INJECT1_0 == "NO", ADDS1 = INJECT1_1 == "NO";
    wire passes0 = INIT0[{D0, C0, B0, A0}];
    wire passes1 = INIT1[{D1, C1, B1, A1}];
    wire carry = passes0 ? CIN : ADDS0 && INIT0[{2'b00, B0, A0}];
    assign COUT = passes1 ? carry : ADDS1 && INIT1[{2'b00, B1, A1}];
    assign S0 = passes0 ^ (ADDS0 && CIN);
    assign S1 = passes1 ^ (ADDS1 && carry);
endmodule

module TRELLIS_FF #(
    parameter [87:0] CEMUX = "1", CLKMUX = "CLK", LSRMUX = "LSR", LSRMODE = "LSR",
    parameter [87:0] REGSET = "RESET", SRMODE = "LSR_OVER_CE", GSR = "ENABLED"
) (
    input CLK, CE, LSR, DI,
    output Q
);
    if (CLKMUX != "CLK" || LSRMODE != "LSR") $error("this mode of TRELLIS_FF has no model");

    localparam FIRST = REGSET == "SET";
    wire enabled = CEMUX == "CE" ? CE : CEMUX == "INV" ? !CE : CEMUX == "1";
    wire reset = LSRMUX == "INV" ? !LSR : LSR;
    reg held = FIRST;
    assign Q = held;
    if (SRMODE == "ASYNC") begin : asynchronous
        always @(posedge CLK or posedge reset) held <= reset ? FIRST : enabled ? DI : held;
    end else begin : synchronous
        always @(posedge CLK) held <= reset ? FIRST : enabled ? DI : held;
    end
endmodule

module TRELLIS_DPR16X4 #(
    parameter [63:0] INITVAL = 0,
    parameter WCKMUX = "WCK", WREMUX = "WRE"
) (
    input WCK, WRE,
    input [3:0] WAD, DI, RAD,
    output [3:0] DO
);
    if (WCKMUX != "WCK" || WREMUX != "WRE") $error("this mode of TRELLIS_DPR16X4 has no model");

    reg [63:0] words = INITVAL;
    always @(posedge WCK) if (WRE) words[4 * WAD +: 4] <= DI;
    assign DO = words[4 * RAD +: 4];
endmodule
