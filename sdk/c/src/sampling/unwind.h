// From a copy of the stack to a list of calls.

enum {
  FST_CACHED_RULES = 1 << 13,
  FST_CHECK_MODULE_EVERY_MS = 8,
  FST_MISS_REST_MS = 50,
  FST_SAME_MISS_REST_MS = 2000
};

static struct {
  // Samples that have not been sent refer to these by index, so a slot is used again only after all the
  // others.
  fst_module modules[FST_MAX_MODULES];
  fst_int checked_at[FST_MAX_MODULES], ever_loaded, missed_at;
  uint64_t missed_address;
  struct {
    uint64_t key;
    fst_rule rule;
  } rules[FST_CACHED_RULES];
} fst_unwinder;

static const fst_module *fst_module_of(fst_call call) {
  return &fst_unwinder.modules[call >> FST_ADDRESS_BITS];
}

static fst_int fst_address_of(fst_call call) {
  return (fst_int)(call & ((1ULL << FST_ADDRESS_BITS) - 1));
}

// Gives the index of the module that has code at `address`, or -1.
static int fst_module_at(uint64_t address, bool is_innermost, fst_int now) {
  for (int i = 0; i < fst_min(fst_unwinder.ever_loaded, FST_MAX_MODULES); i++) {
    fst_module *module = &fst_unwinder.modules[i];
    if (!module->loaded || address < module->start || address >= module->end) continue;
    if (now - fst_unwinder.checked_at[i] < FST_CHECK_MODULE_EVERY_MS * FST_MS) return i;
    fst_unwinder.checked_at[i] = now;
    module->loaded = fst_is_still_loaded(module);
    if (module->loaded) return i;
  }
  // Looking is slow, and a fiber's stack, or one that cannot be unwound, ends in an address that is no code.
  fst_int rest_ms = address == fst_unwinder.missed_address ? FST_SAME_MISS_REST_MS
                    : is_innermost                         ? 0
                                                           : FST_MISS_REST_MS;
  if (rest_ms && now - fst_unwinder.missed_at < rest_ms * FST_MS) return -1;
  fst_module found;
  memset(&found, 0, sizeof found);
  found.loaded = fst_find_module(address, &found);
  if (!found.loaded) {
    fst_unwinder.missed_at = now;
    fst_unwinder.missed_address = address;
    return -1;
  }
  int index = (int)(fst_unwinder.ever_loaded++ % FST_MAX_MODULES);
  fst_unwinder.modules[index] = found;
  fst_unwinder.checked_at[index] = now;
  memset(fst_unwinder.rules, 0, sizeof fst_unwinder.rules);
  return index;
}

static fst_rule fst_rule_at(const fst_module *module, uint64_t address, bool is_innermost) {
  uint64_t key = 2 * address + is_innermost, slot = fst_hash(key) % FST_CACHED_RULES;
  if (fst_unwinder.rules[slot].key != key) {
    fst_unwinder.rules[slot].key = key;
    fst_unwinder.rules[slot].rule = fst_find_rule(module, address, is_innermost);
  }
  return fst_unwinder.rules[slot].rule;
}

static bool fst_stack_word(const fst_capture *capture, uint64_t address, uint64_t *word) {
  uint64_t index = (address - capture->sp) / 8;
  if (address < capture->sp || index >= capture->words) return false;
  *word = capture->stack[index];
  return true;
}

// Recursion would crowd out the callers, so each call is kept once. A stack that is still too deep loses its
// middle.
static void fst_push_call(fst_sample *sample, fst_call call) {
  for (int i = 0; i < sample->depth; i++) {
    if (sample->calls[i] == call) return;
  }
  if (sample->depth == FST_MAX_SAMPLE_DEPTH) {
    fst_call *middle = &sample->calls[FST_MAX_SAMPLE_DEPTH / 2];
    memmove(middle, middle + 1, (size_t)(--sample->depth - FST_MAX_SAMPLE_DEPTH / 2) * sizeof call);
  }
  sample->calls[sample->depth++] = call;
}

// Gives false if the callers went on beyond the copy of the stack.
static bool fst_unwind(const fst_capture *capture, fst_sample *sample) {
  uint64_t pc = capture->pc, sp = capture->sp, fp = capture->fp;
  sample->depth = 0;
  for (bool is_innermost = true; pc; is_innermost = false) {
    // A return address belongs to the line after the call.
    uint64_t address = is_innermost ? pc : pc - 1;
    int index = fst_module_at(address, is_innermost, capture->time);
    if (index < 0) break;
    const fst_module *module = &fst_unwinder.modules[index];
    fst_push_call(sample,
                  (fst_call)index << FST_ADDRESS_BITS | (fst_call)fst_address_of(address - module->bias));

    fst_rule rule = fst_rule_at(module, address, is_innermost);
    if (rule.base == FST_FROM_FP && !fp && rule.fp_above_sp >= 0) fp = sp + (uint64_t)rule.fp_above_sp;
    uint64_t caller_sp = (rule.base == FST_FROM_FP ? fp : sp) + (uint64_t)rule.offset;
    if (rule.base == FST_NO_CALLER || caller_sp <= sp) break;
    if (!fst_stack_word(capture, caller_sp - 8, &pc)) return !capture->is_cut;
    // In an epilogue, the saved copy has been popped already, and the register holds it.
    if (rule.saves_fp) fst_stack_word(capture, caller_sp + (uint64_t)rule.fp_offset, &fp);
    sp = caller_sp;
  }
  return true;
}

// The fields that a site, or a file of the profile, has from its module.
static void fst_add_module(fst_text *text, const fst_module *module) {
  fst_print(text, "'url':%s,'modifiedAt':%lld", module->path, module->modified_at_ms);
}

static void fst_add_calls(fst_text *text, const fst_sample *sample) {
  fst_print(text, ",'calls':[");
  for (int i = 0; i < sample->depth; i++) {
    // A deep stack loses its middle, since the game's own code may be at either end.
    if (i == FST_MAX_STACK_DEPTH * 2 / 3) i = (int)fst_max(i, sample->depth - FST_MAX_STACK_DEPTH / 3);
    fst_add_comma(text);
    fst_print(text, "{'address':%lld,", fst_address_of(sample->calls[i]));
    fst_add_module(text, fst_module_of(sample->calls[i]));
    fst_print(text, "}");
  }
  fst_print(text, "]");
}
