// Works out a rule from DWARF's call frame information, in .eh_frame.

enum { FST_RBP = 6, FST_RSP = 7, FST_RETURN_ADDRESS = 16, FST_MAX_ENTRY_BYTES = 1 << 14 };

// Reading past the end gives zeros.
typedef struct {
  const uint8_t *at, *end;
} fst_bytes;

static uint64_t fst_take_fixed(fst_bytes *bytes, int size) {
  uint64_t value = 0;
  for (int i = 0; i < size && bytes->at < bytes->end; i++) value |= (uint64_t)*bytes->at++ << 8 * i;
  return value;
}

// No number that a rule needs is large, so a large one is cut to keep sums and products in range.
static int fst_take_leb128(fst_bytes *bytes, bool is_signed) {
  const int most_bits = 28;
  int value = 0, bits = 0, byte;
  do {
    byte = (int)fst_take_fixed(bytes, 1);
    if (bits < most_bits) value |= (byte & 0x7f) << bits, bits += 7;
  } while (byte & 0x80);
  return is_signed && value >> (bits - 1) ? value - (1 << bits) : value;
}

// Skips a length and that many bytes. Gives the first of them.
static int fst_skip_block(fst_bytes *bytes) {
  fst_int length = fst_take_leb128(bytes, false);
  length = fst_min(length, bytes->end - bytes->at);
  bytes->at += length;
  return length > 0 ? bytes->at[-length] : 0;
}

static fst_bytes fst_load_entry(uint64_t address, uint8_t *buffer) {
  uint32_t length = 0;
  if (!fst_peek(address, &length, 4) || length > FST_MAX_ENTRY_BYTES ||
      !fst_peek(address + 4, buffer, length))
    length = 0;
  fst_bytes bytes = {buffer, buffer + length};
  return bytes;
}

typedef struct {
  fst_rule rule;
  bool is_outermost;
  // The address that the instructions have reached, and that at which the frame pointer was set.
  uint64_t at, fp_set_at;
} fst_frame_state;

static void fst_set_base(fst_frame_state *state, int reg) {
  state->rule.base = reg == FST_RSP ? FST_FROM_SP : reg == FST_RBP ? FST_FROM_FP : FST_NO_CALLER;
  if (reg == FST_RBP && !state->fp_set_at) state->fp_set_at = state->at;
}

// Registers are saved at multiples of -8 from the caller's stack pointer. 0 means that this one is not.
static void fst_set_saved(fst_frame_state *state, int reg, int slot) {
  if (reg != FST_RBP) return;
  state->rule.saves_fp = slot != 0;
  state->rule.fp_offset = -8 * slot;
}

// Runs instructions until they pass `target`. Gives false at one that it does not know.
static bool fst_run_instructions(fst_bytes bytes, uint64_t target, fst_frame_state *state) {
  fst_rule remembered[8];
  int depth = 0;
  while (bytes.at < bytes.end && state->at <= target) {
    int code = *bytes.at++, low = code & 0x3f;
    bool has_register =
        (code >= 0x05 && code <= 0x09) || code == 0x0c || code == 0x0d || code == 0x10 || code == 0x11;
    int reg = has_register ? fst_take_leb128(&bytes, false) : low;
    switch (code & 0xc0 ? code & 0xc0 : code) {
      case 0x00: break;                                         // nop
      case 0x40: state->at += (uint64_t)low; break;             // advance_loc
      case 0x02: state->at += fst_take_fixed(&bytes, 1); break; // advance_loc1
      case 0x03: state->at += fst_take_fixed(&bytes, 2); break; // advance_loc2
      case 0x04: state->at += fst_take_fixed(&bytes, 4); break; // advance_loc4
      case 0x80:                                                // offset
      case 0x05:                                                // offset_extended
      case 0x11:
        fst_set_saved(state, reg, fst_take_leb128(&bytes, code == 0x11));
        break;                                                            // offset_extended_sf
      case 0xc0:                                                          // restore
      case 0x06:                                                          // restore_extended
      case 0x08: fst_set_saved(state, reg, 0); break;                     // same_value
      case 0x07: state->is_outermost |= reg == FST_RETURN_ADDRESS; break; // undefined
      case 0x09:                                                          // register
      case 0x2e: fst_take_leb128(&bytes, false); break;                   // GNU_args_size
      case 0x10: fst_skip_block(&bytes); break;                           // expression
      case 0x0a:                                                          // remember_state
        if (depth == FST_COUNT_OF(remembered)) return false;
        remembered[depth++] = state->rule;
        break;
      case 0x0b: // restore_state
        if (depth == 0) return false;
        state->rule = remembered[--depth];
        break;
      case 0x0c: // def_cfa
        fst_set_base(state, reg);
        state->rule.offset = fst_take_leb128(&bytes, false);
        break;
      case 0x0d: fst_set_base(state, reg); break;                            // def_cfa_register
      case 0x0e: state->rule.offset = fst_take_leb128(&bytes, false); break; // def_cfa_offset
      case 0x0f: // def_cfa_expression. One that begins with the stack pointer is a stub's, which pushes
                 // nothing.
        fst_set_base(state, fst_skip_block(&bytes) == 0x70 + FST_RSP ? FST_RSP : 0);
        state->rule.offset = 8;
        break;
      default: return false;
    }
  }
  return true;
}

// Linux does not tell a waiting thread's frame pointer. What the prologue pushes and reserves after setting
// it says how far above the stack pointer it is. Gives -1 for a prologue that is not plain.
static int fst_prologue_bytes(uint64_t fp_set_at) {
  uint8_t code[64];
  int bytes = 0;
  if (!fst_peek(fp_set_at, code, sizeof code)) return -1;
  for (const uint8_t *at = code; at + 8 < code + sizeof code;) {
    const uint8_t *plain = at + ((at[0] & 0xf0) == 0x40);
    if ((plain[0] & 0xf8) == 0x50) { // push
      bytes += 8;
      at = plain + 1;
    } else if (plain[0] == 0x89 && plain[1] >= 0xc0) { // mov between registers
      at = plain + 2;
    } else {
      fst_bytes amount = {at + 3, at + 7};
      if (at[0] == 0x48 && (at[1] == 0x83 || at[1] == 0x81) && at[2] == 0xec) { // sub rsp
        bytes += (int)(fst_take_fixed(&amount, at[1] == 0x83 ? 1 : 4) & 0xffffff);
      }
      break;
    }
  }
  // The stack is aligned at every call.
  return bytes % 16 == 0 ? bytes : -1;
}

// Gives the address of the last entry whose function starts at or before `address`, or 0.
static uint64_t fst_find_entry(const fst_module *module, uint64_t address, uint64_t *function) {
  const uint64_t header_bytes = 12;
  uint64_t entry = 0;
  for (uint64_t low = 0, high = module->functions; low < high;) {
    uint64_t middle = (low + high) / 2;
    int32_t row[2];
    if (!fst_peek(module->table + header_bytes + middle * sizeof row, row, sizeof row)) return 0;
    if (module->table + (uint64_t)row[0] > address) {
      high = middle;
    } else {
      low = middle + 1;
      *function = module->table + (uint64_t)row[0];
      entry = module->table + (uint64_t)row[1];
    }
  }
  return entry;
}

static fst_rule fst_find_rule(const fst_module *module, uint64_t address, bool is_innermost) {
  static uint8_t own_buffer[FST_MAX_ENTRY_BYTES], common_buffer[FST_MAX_ENTRY_BYTES];
  const fst_rule none = {FST_NO_CALLER, 0, false, 0, -1}, by_frame_pointer = {FST_FROM_FP, 16, true, -16, -1};
  (void)is_innermost;
  fst_frame_state state = {none, false, 0, 0};
  uint64_t entry = fst_find_entry(module, address, &state.at);
  if (!entry) return by_frame_pointer;

  fst_bytes own = fst_load_entry(entry, own_buffer);
  fst_bytes common = fst_load_entry(entry + 4 - fst_take_fixed(&own, 4), common_buffer);
  uint64_t start = entry + 8 + (uint64_t)(int32_t)fst_take_fixed(&own, 4);
  if (start != state.at) return none;
  if (address - start >= fst_take_fixed(&own, 4)) return by_frame_pointer;
  fst_skip_block(&own);

  // An id and a version, a string that begins with "z", then the factors for code and data, and a register.
  fst_take_fixed(&common, 5);
  if (fst_take_fixed(&common, 1) != 'z') return none;
  for (uint64_t letter; (letter = fst_take_fixed(&common, 1)) != 0;) state.is_outermost |= letter == 'S';
  if (fst_take_leb128(&common, false) != 1 || fst_take_leb128(&common, true) != -8) return none;
  fst_take_fixed(&common, 1);
  fst_skip_block(&common);

  if (!fst_run_instructions(common, address, &state) || !fst_run_instructions(own, address, &state))
    return none;
  if (state.rule.base == FST_FROM_FP) state.rule.fp_above_sp = fst_prologue_bytes(state.fp_set_at);
  return state.is_outermost ? none : state.rule;
}
