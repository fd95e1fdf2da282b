//! When to ask a DHCP server, and for how long its lease holds.

use rust_hdl::prelude::*;

use super::listener::News;
use crate::kit::Timer;
use crate::service::reply::Answer;

const RETRY_MS: u64 = 4000;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Standing {
    Selecting,
    Requesting,
    Bound,
    Renewing,
}

#[derive(LogicBlock, Default)]
pub struct Client {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    pub second: Signal<In, Bit>,
    /// While this is low the client has no lease, and is silent.
    pub enabled: Signal<In, Bit>,
    pub link_up: Signal<In, Bit>,
    pub news: Signal<In, News>,
    pub lease_seconds: Signal<In, Bits<32>>,
    /// What it wants to say, until that is `taken`.
    pub message: Signal<Out, Answer>,
    pub taken: Signal<In, Bit>,
    /// Tells one exchange from the next. Retries keep it, so that a slow server's answer counts.
    pub serial: Signal<Out, Bits<8>>,
    /// The news is a lease that it takes.
    pub granted: Signal<Out, Bit>,
    pub leased: Signal<Out, Bit>,
    retry: Timer<12, RETRY_MS>,
    standing: DFF<Standing>,
    urgent: DFF<Bit>,
    exchanges: DFF<Bits<8>>,
    seconds_left: DFF<Bits<32>>,
    half_lease: DFF<Bits<32>>,
    half_over: DFF<Bit>,
    asking: Signal<Local, Bit>,
}

impl Logic for Client {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            standing,
            urgent,
            exchanges,
            seconds_left,
            half_lease,
            half_over
        );
        clock!(self, clock, retry);
        self.retry.tick.next = self.tick.val();
        self.retry.start.next = self.taken.val();
        self.serial.next = self.exchanges.q.val();
        self.leased.next =
            self.standing.q.val() == Standing::Bound || self.standing.q.val() == Standing::Renewing;
        self.asking.next = self.standing.q.val() == Standing::Requesting
            || self.standing.q.val() == Standing::Renewing;
        self.granted.next = self.asking.val() && self.news.val() == News::Lease;

        self.message.next = Answer::Silence;
        if self.enabled.val()
            && self.link_up.val()
            && (self.urgent.q.val() || !self.retry.running.val())
        {
            match self.standing.q.val() {
                Standing::Selecting => self.message.next = Answer::DhcpDiscover,
                Standing::Renewing => self.message.next = Answer::DhcpRenew,
                // The offer is not kept, so a request goes out once and a retry starts over.
                Standing::Requesting => {
                    if self.urgent.q.val() {
                        self.message.next = Answer::DhcpRequest;
                    } else {
                        self.standing.d.next = Standing::Selecting;
                    }
                }
                Standing::Bound => {}
            }
        }
        if self.taken.val() {
            self.urgent.d.next = false;
        }

        self.half_over.d.next = self.seconds_left.q.val() <= self.half_lease.q.val();
        if self.second.val() && self.leased.val() {
            self.seconds_left.d.next = self.seconds_left.q.val() - 1;
            if self.seconds_left.q.val() == 1 {
                self.standing.d.next = Standing::Selecting;
                self.urgent.d.next = true;
            }
        }
        // A link that comes back may lead to another network, so the lease is checked then too.
        if self.standing.q.val() == Standing::Bound
            && !self.second.val()
            && (self.half_over.q.val() || !self.link_up.val())
        {
            self.standing.d.next = Standing::Renewing;
            self.urgent.d.next = true;
        }

        if self.standing.q.val() == Standing::Selecting && self.news.val() == News::Offer {
            self.standing.d.next = Standing::Requesting;
            self.urgent.d.next = true;
        }
        if self.asking.val() && self.news.val() == News::Refusal {
            self.standing.d.next = Standing::Selecting;
            self.exchanges.d.next = self.exchanges.q.val() + 1;
        }
        if self.granted.val() {
            self.standing.d.next = Standing::Bound;
            self.exchanges.d.next = self.exchanges.q.val() + 1;
            self.seconds_left.d.next = self.lease_seconds.val();
            self.half_lease.d.next = self.lease_seconds.val() >> 1;
            self.half_over.d.next = false;
        }

        if !self.link_up.val() || !self.enabled.val() {
            self.urgent.d.next = true;
        }
        if !self.enabled.val() || (!self.link_up.val() && !self.leased.val()) {
            self.standing.d.next = Standing::Selecting;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kit::bench::{cycle, settle};
    use Answer::{DhcpDiscover, DhcpRenew, DhcpRequest};

    fn enabled() -> Client {
        let mut client = Client::default();
        cycle!(client);
        (client.enabled.next, client.link_up.next, client.tick.next) = (true, true, true);
        client
    }

    /// What it says after some news, and in which second. A cycle is a millisecond.
    fn run(client: &mut Client, news: News, ms: usize) -> Vec<(usize, Answer)> {
        let mut said = Vec::new();
        for now in 0..ms {
            client.news.next = if now == 0 { news } else { News::None };
            client.second.next = now % 1000 == 999;
            settle(client);
            client.taken.next = client.message.val() != Answer::Silence;
            said.extend(
                client
                    .taken
                    .next
                    .then(|| (now / 1000, client.message.val())),
            );
            cycle!(*client);
        }
        said
    }

    fn bound(lease_seconds: u64) -> Client {
        let mut client = enabled();
        client.lease_seconds.next = lease_seconds.into();
        assert_eq!(run(&mut client, News::Lease, 5), [(0, DhcpDiscover)]);
        assert_eq!(run(&mut client, News::Offer, 5), [(0, DhcpRequest)]);
        assert!(!client.leased.val());
        assert_eq!(run(&mut client, News::Lease, 5), []);
        assert!(client.leased.val());
        client
    }

    #[test]
    fn an_unanswered_request_starts_over() {
        let mut client = enabled();
        run(&mut client, News::None, 5);
        assert_eq!(
            run(&mut client, News::Offer, 4100),
            [(0, DhcpRequest), (4, DhcpDiscover)]
        );
    }

    #[test]
    fn a_lease_is_renewed_from_its_half_and_given_up_at_its_end() {
        let mut client = bound(10);
        let said = run(&mut client, News::None, 10_100);
        assert_eq!(said, [(5, DhcpRenew), (9, DhcpRenew), (10, DhcpDiscover)]);
        assert!(!client.leased.val());
    }

    #[test]
    fn a_link_that_returns_has_the_lease_checked_and_a_refusal_ends_it() {
        let mut client = bound(3600);
        client.link_up.next = false;
        assert_eq!(run(&mut client, News::None, 5), []);
        client.link_up.next = true;
        assert_eq!(run(&mut client, News::None, 5), [(0, DhcpRenew)]);
        assert!(client.leased.val());
        assert_eq!(run(&mut client, News::Refusal, 5), []);
        assert!(!client.leased.val());
    }
}
