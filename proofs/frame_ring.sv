// FrameRing against a plain list of the frames that it has accepted, which lie end to end.
module frame_ring #(
    parameter WORDS = 2048, SLOT_BITS = 6, LABEL_BITS = 2
) (
    input clock, valid, ended, wanted, pop,
    input [9:0] index, consumed,
    input [LABEL_BITS-1:0] new_label,
    input [10:0] new_length
);
    localparam SLOTS = 1 << SLOT_BITS, LONGEST = 1024;

    wire refused, write_enable, present;
    wire [11:0] write_place, first_place;
    wire [LABEL_BITS-1:0] label;
    wire [10:0] length;
    dut ring (.word({16'b0, index, valid}), .*);

    // The frame that is arriving: how many words it has offered, and whether one was not written.
    reg [10:0] offered = 0;
    reg has_gap = 0;
    always @(posedge clock) begin
        if (valid && index >= offered) offered <= index + 1;
        if (valid && !write_enable) has_gap <= 1;
        if (ended) {offered, has_gap} <= 0;
    end

    // The list, and running sums of its words. `kept` leaves out those that the reader has done with.
    reg [LABEL_BITS-1:0] labels[SLOTS];
    reg [10:0] lengths[SLOTS];
    reg [SLOT_BITS-1:0] oldest = 0, next = 0;
    reg [11:0] head = 0, tail = 0;
    reg [12:0] stored = 0, kept = 0;
    wire [SLOT_BITS-1:0] frames = next - oldest;
    wire accepted = ended && wanted && !refused, popped = pop && present;
    wire [10:0] new_words = new_length[10:1] + new_length[0], words = length[10:1] + length[0];
    wire [12:0] filled = stored + (accepted ? new_words : 0);
    always @(posedge clock) begin
        if (accepted) {labels[next], lengths[next]} <= {new_label, new_length};
        if (accepted) {next, head} <= {next + 1'b1, head + new_words};
        if (popped) {oldest, tail} <= {oldest + 1'b1, tail + words};
        stored <= filled - (popped ? words : 0);
        kept <= filled - consumed;
    end

    wire shows_oldest = frames != 0 && {label, length} == {labels[oldest], lengths[oldest]};
    wire [11:0] place = head + index;
    always_comb begin
        // A verdict follows its frame's words, and claims no more of them than there were.
        if (ended) assume (!valid);
        if (ended && wanted) assume (new_words <= offered);
        // The reader gives up only words of its own frame.
        assume (consumed <= (present ? words : 0));
        // A sum is no less than one of its terms. This holds for any list, but is slow to derive.
        if (shows_oldest) assume (words <= stored);

        releases_only_good_frames: assert (!present || shows_oldest && first_place == tail);
        accepts_only_whole_frames: assert (!accepted || !has_gap && frames < SLOTS - 1);
        overwrites_no_needed_word: assert (!write_enable || write_place == place && kept + index < WORDS);
    end

    // Lemmas: the ring agrees with the list, and holds too little for its places to wrap.
    (* hierconn *) wire [SLOT_BITS-1:0] \ring.oldest_slot$q , \ring.next_slot$q ;
    (* hierconn *) wire [11:0] \ring.head$q , \ring.needed$q ;
    (* hierconn *) wire \ring.overflowed$q ;
    (* hierconn *) wire [LABEL_BITS-1:0] \ring.labels.mem [SLOTS];
    (* hierconn *) wire [10:0] \ring.lengths.mem [SLOTS];
    wire [11:0] ring_stored = \ring.head$q - first_place, ring_kept = \ring.head$q - \ring.needed$q ;

    always_comb begin
        assert ({\ring.oldest_slot$q , \ring.next_slot$q , \ring.overflowed$q } == {oldest, next, has_gap});
        assert ({\ring.head$q , first_place} == {head, tail});
        assert (ring_stored == stored && ring_kept == kept);
        assert (offered <= LONGEST && stored + (has_gap ? 0 : offered) <= WORDS + LONGEST);
        assert (kept <= WORDS + LONGEST && stored <= kept + LONGEST);
    end

    for (genvar slot = 0; slot < SLOTS; slot++) begin : listed
        wire [SLOT_BITS-1:0] position = slot - oldest;
        always_comb if (position < frames)
            assert ({\ring.labels.mem [slot], \ring.lengths.mem [slot]} == {labels[slot], lengths[slot]});
    end
endmodule
