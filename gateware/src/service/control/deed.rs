//! What each of the protocol's actions asks of the gateware.

use glow75_protocol::control::{Action, VERSION};
use rust_hdl::prelude::*;

use crate::signals::{Order, PageOrder};

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Deed {
    pub understood: Bit,
    /// It needs the key, and is not done twice.
    pub change: Bit,
    pub order: Order,
    /// It needs the key too, but has a guard of its own against repeats.
    pub page_order: PageOrder,
    pub identify: Bit,
    pub keep: Bit,
    pub clear_counters: Bit,
}

impl From<&Action> for Deed {
    fn from(action: &Action) -> Self {
        let page_order = match action {
            Action::ReadFlash { .. } => PageOrder::Read,
            Action::EraseFlash { .. } => PageOrder::Erase,
            Action::ProgramFlash { .. } => PageOrder::Program,
            _ => PageOrder::None,
        };
        Self {
            understood: true,
            change: action.needs_key() && page_order == PageOrder::None,
            page_order,
            order: match action {
                Action::WriteSettings(_) => Order::Begin,
                Action::Save => Order::Save,
                Action::Restart => Order::Restart,
                Action::RestoreDefaults => Order::RestoreDefaults,
                _ => Order::None,
            },
            identify: *action == Action::Identify,
            keep: *action == Action::Keep,
            clear_counters: matches!(action, Action::ClearCounters | Action::Restart),
        }
    }
}

/// Looks up a request's command, version and action bytes.
#[derive(LogicBlock)]
pub struct Actions {
    pub code: Signal<In, Bits<24>>,
    pub deed: Signal<Out, Deed>,
    codes: Vec<Constant<Bits<24>>>,
    deeds: Vec<Constant<Deed>>,
    unknown: Constant<Deed>,
}

impl Default for Actions {
    fn default() -> Self {
        let code = |action: &Action| {
            let (command, action) = action.code();
            Constant::new(u32::from_be_bytes([0, command, VERSION, action]).to_bits())
        };
        let deed = |action: &Action| Constant::new(action.into());
        Self {
            code: Default::default(),
            deed: Default::default(),
            codes: Action::ALL.iter().map(code).collect(),
            deeds: Action::ALL.iter().map(deed).collect(),
            unknown: Constant::new(Deed::default()),
        }
    }
}

const ACTIONS: usize = Action::ALL.len();

impl Logic for Actions {
    #[hdl_gen]
    fn update(&mut self) {
        self.deed.next = self.unknown.val();
        for i in 0..ACTIONS {
            if self.code.val() == self.codes[i].val() {
                self.deed.next = self.deeds[i].val();
            }
        }
    }
}
