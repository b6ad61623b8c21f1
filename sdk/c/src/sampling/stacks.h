// For viewers that read only the first form of samples: a slow frame's samples, summed by stack.

typedef struct {
  const fst_sample *sample;
  fst_int duration, samples;
} fst_stack;

static bool fst_same_calls(const fst_sample *a, const fst_sample *b) {
  return a->depth == b->depth && memcmp(a->calls, b->calls, (size_t)a->depth * sizeof(fst_call)) == 0;
}

// Gives the number of stacks.
static int fst_sum_by_stack(const fst_sample *samples, int count, fst_stack *stacks) {
  const fst_int look = FST_LOOK_EVERY_MS * FST_MS;
  int kinds = 0;
  for (const fst_sample *sample = samples; sample < samples + count; sample++) {
    int at = 0;
    while (at < kinds && !fst_same_calls(stacks[at].sample, sample)) at++;
    fst_stack first = {sample, 0, 0};
    if (at == kinds) stacks[kinds++] = first;
    // A wait's stretch reaches a whole look beyond each end, and the wait itself half a look on average.
    fst_int duration =
        sample->is_waiting ? fst_max(fst_length_of(sample) - look, look) : fst_length_of(sample);
    stacks[at].duration += duration;
    stacks[at].samples += sample->is_waiting ? duration / look : 1;
  }
  return kinds;
}

static int fst_longest_first(const void *a, const void *b) {
  fst_int first = ((const fst_stack *)a)->duration, second = ((const fst_stack *)b)->duration;
  return (first < second) - (first > second);
}

// `when` is any time within the frame.
static void fst_add_stacks(fst_text *text, const fst_sample *samples, int count, fst_int when) {
  static fst_stack stacks[FST_MAX_KEPT_SAMPLES];
  count = fst_sum_by_stack(samples, count, stacks);
  qsort(stacks, (size_t)count, sizeof *stacks, fst_longest_first);
  fst_print(text, "{'type':'stacks','when':%lld,'stacks':[", when);
  for (const fst_stack *stack = stacks; stack < stacks + fst_min(count, FST_MAX_STACKS_PER_FRAME); stack++) {
    fst_add_comma(text);
    fst_print(text, "{'duration':%lld,'samples':%lld", stack->duration, stack->samples);
    fst_add_calls(text, stack->sample);
    fst_print(text, "}");
  }
  fst_print(text, "]}\n");
}
