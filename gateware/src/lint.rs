//! Refuses logic whose Verilog would not do what its Rust does.
//!
//! Rust wraps each step at its operands' width. Verilog works a whole expression at the width of
//! its widest part, and rust-hdl's literals have 32 bits. So the result of `+`, `-`, `<<` or `!`
//! has to go through a signal before anything looks at its upper bits.

use rust_hdl::core::ast::{
    VerilogExpression as Expression, VerilogOp as Op, VerilogOpUnary as Unary,
};
use rust_hdl::core::verilog_visitor::walk_expression;
use rust_hdl::prelude::*;

/// Names that yosys takes and Verilator does not, since it reads SystemVerilog.
const KEYWORDS: &str = "before bind bit break byte cell checker class clocking config context cover cross \
    design edge event expect final first_match force inside int library local logic matches medium null \
    packed priority program property ref release repeat sequence small soft solve static string table \
    tagged this time type unique until wait within";

/// The Verilog of a block, as the module `top`.
///
/// # Panics
/// If an expression could differ between Rust and Verilog, a name is a keyword, or a signal is open.
pub fn checked_verilog(mut block: impl Block) -> String {
    block.connect_all();
    let findings = findings(&block);
    assert!(findings.is_empty(), "{}", findings.join("\n"));
    generate_verilog(&block)
}

fn findings(block: &impl Block) -> Vec<String> {
    let mut lint = Lint::default();
    block.accept("top", &mut lint);
    lint.findings
}

#[derive(Default)]
struct Lint {
    path: Vec<String>,
    findings: Vec<String>,
}

impl Lint {
    fn check_name(&mut self, name: &str) {
        if KEYWORDS.split(' ').any(|keyword| keyword == name) {
            self.findings
                .push(format!("{}: rename `{name}`", self.path.join(".")));
        }
    }
}

impl Probe for Lint {
    fn visit_atom(&mut self, name: &str, _: &dyn Atom) {
        self.check_name(name);
    }

    fn visit_start_scope(&mut self, name: &str, node: &dyn Block) {
        self.check_name(name);
        self.path.push(name.into());
        if let Verilog::Combinatorial(statements) = node.hdl() {
            self.visit_block(&statements);
        }
    }

    fn visit_end_scope(&mut self, _: &str, _: &dyn Block) {
        self.path.pop();
    }
}

impl VerilogVisitor for Lint {
    fn visit_expression(&mut self, expression: &Expression) {
        if differs(expression) {
            let place = self.path.join(".");
            self.findings
                .push(format!("{place}: use a Signal<Local, _> in {expression:?}"));
        }
        walk_expression(self, expression);
    }
}

fn differs(expression: &Expression) -> bool {
    match expression {
        Expression::Binary(left, op, right) => {
            let either = |test: fn(&Expression) -> bool| test(left) || test(right);
            match op {
                Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge => {
                    either(overflows) || either(is_bare_bitwise)
                }
                Op::Shr | Op::Mul => either(overflows),
                Op::Shl => overflows(right),
                // An inverted bit that is added would be widened first, and so count as -1 or -2.
                Op::Add | Op::Sub => either(is_inverted),
                _ => false,
            }
        }
        Expression::Unary(Unary::All, inner) => matches!(**inner, Expression::Paren(_)),
        Expression::Unary(Unary::Any | Unary::Xor, inner)
        | Expression::Cast(inner, _)
        | Expression::IndexReplace(_, _, inner) => overflows(inner),
        _ => false,
    }
}

/// Whether Verilog may set bits above the expression's width in Rust.
fn overflows(expression: &Expression) -> bool {
    match unwrapped(expression) {
        Expression::Binary(_, Op::Add | Op::Sub | Op::Shl, _)
        | Expression::Unary(Unary::Not | Unary::Neg, _) => true,
        Expression::Binary(left, Op::BitAnd | Op::BitOr | Op::BitXor, right) => {
            overflows(left) || overflows(right)
        }
        _ => false,
    }
}

/// Verilog binds a comparison tighter than these operators, and Rust looser.
fn is_bare_bitwise(expression: &Expression) -> bool {
    matches!(
        expression,
        Expression::Binary(_, Op::BitAnd | Op::BitOr | Op::BitXor, _)
    )
}

fn is_inverted(expression: &Expression) -> bool {
    matches!(unwrapped(expression), Expression::Unary(Unary::Not, _))
}

fn unwrapped(expression: &Expression) -> &Expression {
    match expression {
        Expression::Paren(inner) => unwrapped(inner),
        _ => expression,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(LogicBlock, Default)]
    struct Traps {
        a: Signal<In, Bits<8>>,
        s: Signal<In, Bit>,
        flag: Signal<Out, Bit>,
        /// A keyword.
        byte: Signal<Out, Bits<8>>,
        wide: Signal<Out, Bits<9>>,
    }

    impl Logic for Traps {
        #[hdl_gen]
        fn update(&mut self) {
            self.flag.next = self.a.val() + 1 == 0;
            self.flag.next = self.a.val() & 3 == 0;
            self.flag.next = (!self.a.val()).any();
            self.byte.next = (self.a.val() + 200) >> 1;
            self.byte.next = self.a.val().replace_bit(2, !self.s.val());
            self.byte.next = self.a.val() + !self.s.val();
            self.wide.next = bit_cast::<9, 8>(self.a.val() << 4);
            // These three are sound.
            self.flag.next = (self.a.val() & 3) == 0;
            self.byte.next = (self.a.val() >> 1) + 200;
            self.wide.next = bit_cast::<9, 8>(self.a.val()) << 4;
        }
    }

    #[test]
    fn each_trap_is_found_and_no_sound_form_is() {
        assert_eq!(findings(&Traps::default()).len(), 8);
    }
}
