// Works out a rule from the unwind codes of Windows on x86-64, which undo a function's prologue step by step.

enum { FST_RBP = 5, FST_MAX_CHAINED_ENTRIES = 8 };

typedef struct {
  // From the module's start.
  uint32_t start, end, unwind_info;
} fst_function;

typedef struct {
  uint8_t version_and_flags, prologue_length, code_count, frame;
  // A chained entry follows the codes.
  uint16_t codes[256 + sizeof(fst_function) / 2];
} fst_unwind_info;

static bool fst_find_function(const fst_module *module, uint64_t offset, fst_function *function) {
  for (uint64_t low = 0, high = module->functions; low < high;) {
    uint64_t middle = (low + high) / 2;
    if (!fst_peek(module->table + middle * sizeof *function, function, sizeof *function)) return false;
    if (offset >= function->start && offset < function->end) return true;
    if (offset < function->start) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return false;
}

// The codes do not describe an epilogue: pops, and then a return. `rule` is that of a function with no frame.
static bool fst_is_in_epilogue(uint64_t address, fst_rule *rule) {
  uint8_t code[20];
  fst_rule popped = *rule;
  if (!fst_peek(address, code, sizeof code)) return false;
  for (const uint8_t *at = code; at + 2 < code + sizeof code; at++, popped.offset += 8) {
    if (*at == 0xc3) {
      *rule = popped;
      return true;
    }
    if (*at == 0x58 + FST_RBP) popped.saves_fp = true, popped.fp_offset = popped.offset;
    if (*at == 0x41) at++;
    if ((*at & 0xf8) != 0x58) break;
  }
  return false;
}

// Undoes the steps that end within `reached` bytes of the function's start.
static void fst_undo_prologue(const fst_unwind_info *info, uint64_t reached, fst_rule *rule) {
  enum { PUSH, RESERVE_LARGE, RESERVE_SMALL, SET_FP, SAVE, MACHINE_FRAME = 10 };
  static const int operands[16] = {0, 1, 0, 0, 1, 2, 1, 2, 1, 2};
  int frame_base = rule->offset, saved_at = -1;
  for (int i = 0; i < info->code_count;) {
    const uint16_t *code = &info->codes[i];
    int step = *code >> 8 & 0xf, detail = *code >> 12;
    i += 1 + operands[step] + (step == RESERVE_LARGE && detail);
    if ((uint64_t)(*code & 0xff) > reached) continue;
    if (step == PUSH && detail == FST_RBP) rule->saves_fp = true, rule->fp_offset = rule->offset;
    if (step == PUSH) rule->offset += 8;
    if (step == RESERVE_LARGE) rule->offset += detail ? code[1] + ((code[2] & 0xf) << 16) : 8 * code[1];
    if (step == RESERVE_SMALL) rule->offset += 8 * detail + 8;
    if (step == SAVE && detail == FST_RBP) saved_at = 8 * code[1];
    if (step == MACHINE_FRAME) rule->base = FST_NO_CALLER;
    if (step == SET_FP) {
      rule->base = (info->frame & 0xf) == FST_RBP ? FST_FROM_FP : FST_NO_CALLER;
      frame_base = rule->offset = -16 * (info->frame >> 4);
    }
  }
  if (saved_at >= 0) rule->saves_fp = true, rule->fp_offset = frame_base + saved_at;
}

static fst_rule fst_find_rule(const fst_module *module, uint64_t address, bool is_innermost) {
  const int chained = 0x20;
  const fst_rule none = {FST_NO_CALLER, 0, false, 0, -1};
  // Until the end, both offsets count from the base register, and `offset` leads to the return address.
  fst_rule rule = {FST_FROM_SP, 0, false, 0, -1};
  fst_function function;
  if (!fst_find_function(module, address - module->start, &function)) {
    // Only a function that calls no other may have no entry.
    if (!is_innermost || !module->functions) return none;
  } else if (!is_innermost || !fst_is_in_epilogue(address, &rule)) {
    uint64_t reached = address - module->start - function.start;
    for (int entries = 0;; entries++, reached = UINT64_MAX) {
      fst_unwind_info info;
      memset(&info, 0, sizeof info);
      uint64_t at = module->start + function.unwind_info;
      if (entries == FST_MAX_CHAINED_ENTRIES || !fst_peek(at, &info, 4)) return none;
      size_t slots = (info.code_count + 1u) & ~1u,
             more = info.version_and_flags & chained ? sizeof function : 0;
      if (!fst_peek(at, &info, 4 + 2 * slots + more)) return none;
      fst_undo_prologue(&info, reached, &rule);
      if (!more) break;
      memcpy(&function, &info.codes[slots], sizeof function);
    }
  }
  rule.offset += 8;
  rule.fp_offset -= rule.offset;
  return rule;
}
