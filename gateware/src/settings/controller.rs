//! The settings as the rest of the card sees them: store, review and flash records under one workflow.

use glow75_protocol::Profile;
use rust_hdl::prelude::*;

use super::facts::{self, WordFacts};
use super::review::Review;
use super::store::{Store, Sweep};
use super::workflow::{Stage, Workflow};
use crate::flash::{Operation, RecordStore};
use crate::kit::LutRom;
use crate::signals::{
    DraftWrite, FlashClient, PauseRequester, SettingsMemory, SettingsServer, SettingsWrite,
};

#[derive(LogicBlock)]
pub struct SettingsController {
    pub clock: Signal<In, Clock>,
    /// The clock is steady: load the settings.
    pub run: Signal<In, Bit>,
    pub tick: Signal<In, Bit>,
    pub changes: SettingsServer,
    pub memory: SettingsMemory,
    /// A pulse: restore the defaults and save them, as soon as no order is under way.
    pub factory_reset: Signal<In, Bit>,
    /// Every word, during a pause in the dark. That takes 15 us.
    pub settings: Signal<Out, SettingsWrite>,
    pub pause: PauseRequester,
    /// The bus has carried the first settings, and `mac` is final.
    pub loaded: Signal<Out, Bit>,
    pub mac: Signal<Out, Bits<48>>,
    /// The code of the protocol's `Flash`.
    pub flash: Signal<Out, Bits<3>>,
    pub flash_port: FlashClient,
    profile: Constant<Bits<8>>,
    port_pixels: Constant<Bits<16>>,
    facts_rom: LutRom<WordFacts, 8>,
    workflow: Workflow,
    store: Store,
    review: Review,
    records: RecordStore,
    facts: DFF<WordFacts>,
    draft_write: DFF<DraftWrite>,
    stage: Signal<Local, Stage>,
}

impl SettingsController {
    pub fn new(profile: Profile) -> Self {
        Self {
            clock: Default::default(),
            run: Default::default(),
            tick: Default::default(),
            changes: Default::default(),
            memory: Default::default(),
            factory_reset: Default::default(),
            settings: Default::default(),
            pause: Default::default(),
            loaded: Default::default(),
            mac: Default::default(),
            flash: Default::default(),
            flash_port: Default::default(),
            profile: Constant::new((profile as u8).to_bits()),
            port_pixels: Constant::new(profile.port_pixels().to_bits()),
            facts_rom: facts::rom(profile),
            workflow: Default::default(),
            store: Default::default(),
            review: Default::default(),
            records: Default::default(),
            facts: Default::default(),
            draft_write: Default::default(),
            stage: Default::default(),
        }
    }
}

impl Logic for SettingsController {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, facts, draft_write);
        clock!(self, clock, workflow, store, review, records);
        self.stage.next = self.workflow.stage.val();

        self.store.sweep.next = Sweep::None;
        self.records.operation.next = Operation::None;
        self.draft_write.d.next = self.changes.write.val();
        self.draft_write.d.next.valid =
            self.changes.write.val().valid && self.stage.val() == Stage::Idle;
        match self.stage.val() {
            Stage::CopyLive => self.store.sweep.next = Sweep::CopyLive,
            Stage::Defaults => self.store.sweep.next = Sweep::Defaults,
            Stage::ProfileDefaults => self.store.sweep.next = Sweep::ProfileDefaults,
            Stage::Inspect => self.store.sweep.next = Sweep::Inspect,
            Stage::Apply => self.store.sweep.next = Sweep::Apply,
            Stage::Save => self.records.operation.next = Operation::Save,
            Stage::Load => {
                self.records.operation.next = Operation::Load;
                self.draft_write.d.next = self.records.write.val();
            }
            _ => {}
        }

        self.facts_rom.address.next = self.store.word.val();
        self.facts.d.next = self.facts_rom.data.val();
        self.store.facts.next = self.facts.q.val();
        self.store.write.next = self.draft_write.q.val();
        self.store.unconfirm.next =
            self.workflow.by_request.val() && self.review.needs_confirming.val();
        self.store.read_word.next = self.memory.word.val();
        self.store.spare_word.next = self.records.read_word.val();
        self.memory.value.next = self.store.read_value.val();
        self.settings.next = self.store.settings.val();

        self.review.port_pixels.next = self.port_pixels.val();
        self.review.clear.next =
            self.stage.val() == Stage::CopyLive || self.stage.val() == Stage::Defaults;
        self.review.write.next = self.draft_write.q.val();
        self.review.visit.next = self.store.visit.val();
        self.review.changed.next = self.store.changed.val();
        self.review.facts.next = self.facts.q.val();
        self.review.conclude.next = self.stage.val() == Stage::Conclude;
        self.changes.outcome.next = self.review.outcome.val();
        self.changes.detail.next = self.review.detail.val();

        self.records.tick.next = self.tick.val();
        self.records.profile.next = self.profile.val();
        self.records.rejected.next = self.stage.val() == Stage::Reject;
        self.records.read_value.next = self.store.spare_value.val();
        FlashClient::link(&mut self.flash_port, &mut self.records.port);
        self.flash.next = self.records.status.val();
        self.mac.next = self.records.mac.val();

        self.workflow.run.next = self.run.val();
        self.workflow.order.next = self.changes.order.val();
        self.workflow.factory_reset.next = self.factory_reset.val();
        self.workflow.finished.next = self.store.done.val()
            || self.records.done.val()
            || (self.review.done.val() && self.stage.val() == Stage::Conclude);
        self.workflow.record_loaded.next = self.records.loaded.val();
        self.workflow.record_foreign.next = self.records.foreign.val();
        self.workflow.accepted.next = self.review.accepted.val();
        self.workflow.paused.next = self.pause.granted.val();
        self.changes.busy.next = self.stage.val() != Stage::Idle;
        self.changes.saving.next = self.workflow.saving.val();
        self.loaded.next = self.workflow.loaded.val();
        self.pause.in_the_dark.next = true;
        self.pause.at_cycle_end.next = false;
        self.pause.request.next =
            self.stage.val() == Stage::Pause || self.stage.val() == Stage::Apply;
        self.pause.restart.next = self.pause.request.val() && self.review.restarts_scan.val();
    }
}

#[cfg(test)]
mod tests;
