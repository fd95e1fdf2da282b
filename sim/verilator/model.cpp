// The C interface of a Verilated board, which src/fpga/mod.rs loads.
#include <cstdint>

#include "Vboard.h"

// A context of its own lets each instance run on its own thread.
struct Context : VerilatedContext {
    Context() { threads(1); }
};

struct Instance {
    Context context;
    Vboard board{&context};
};

struct Pins {
    // The second jack's transmit pins ride in the top byte.
    uint64_t hub75;
    uint64_t outputs;
};

#pragma GCC visibility push(default)
extern "C" {

Instance *create() { return new Instance; }

void destroy(Instance *instance) {
    Verilated::threadContextp(&instance->context);
    delete instance;
}

Pins evaluate(Instance *instance, bool pll_clock, bool rx_clk, bool jack2_rx_clk, uint64_t inputs) {
    Vboard &board = instance->board;
    board.pll_clock = pll_clock;
    board.rx_clk = rx_clk;
    board.jack2_rx_clk = jack2_rx_clk;
    board.inputs = inputs;
    board.eval_step();
    return {board.hub75 | uint64_t{board.jack2_tx} << 56, board.outputs};
}
}
#pragma GCC visibility pop
