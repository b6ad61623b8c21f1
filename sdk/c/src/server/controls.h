// The server's side of controls: it tells viewers of the game's reports, and checks their commands.

// The controls as viewers were last told of them.
static fst_control_set fst_told;

static const char *fst_choice_at(const fst_control *control, size_t index) {
  const char *choice = control->choices;
  while (index--) choice += strlen(choice) + 1;
  return choice;
}

static bool fst_has_range(const fst_control *control) {
  return control->kind <= FST_INT && control->min < control->max;
}

// The game may have put anything in its variable.
static bool fst_can_be_told(const fst_control *control, const fst_value *value) {
  if (control->kind == FST_CHOICE) return value->number >= 0 && value->number < (double)control->size;
  return control->kind != FST_ACTION && fst_is_finite(value->number);
}

static void fst_add_value(fst_text *text, const fst_control *control, const fst_value *value) {
  char color[16];
  switch (control->kind) {
    case FST_BOOL: fst_print(text, value->number > 0 ? "true" : "false"); break;
    case FST_TEXT: fst_add_string(text, value->text); break;
    case FST_CHOICE: fst_add_string(text, fst_choice_at(control, (size_t)value->number)); break;
    case FST_COLOR:
      snprintf(color, sizeof color, "#%06x", (unsigned)value->number);
      fst_add_string(text, color);
      break;
    default: fst_add_real(text, value->number, control->kind == FST_FLOAT);
  }
}

static void fst_add_control(fst_text *text, const fst_control *control) {
  static const char *const kinds[] = {"number", "number", "number", "boolean",
                                      "color",  "text",   "choice", "action"};
  fst_print(text, "{'name':%s,'kind':%s", control->name, kinds[control->kind]);
  if (fst_can_be_told(control, &control->value)) {
    fst_print(text, ",'value':");
    fst_add_value(text, control, &control->value);
  }
  if (fst_can_be_told(control, &control->initial)) {
    fst_print(text, ",'default':");
    fst_add_value(text, control, &control->initial);
  }
  if (fst_has_range(control) && fst_is_finite(control->min)) fst_print(text, ",'min':%g", control->min);
  if (fst_has_range(control) && fst_is_finite(control->max)) fst_print(text, ",'max':%g", control->max);
  double step = fst_is_finite(control->step) && control->step > 0 ? control->step : control->kind == FST_INT;
  if (step > 0) fst_print(text, ",'step':%g", step);
  if (control->kind == FST_CHOICE) {
    fst_print(text, ",'choices':[");
    for (size_t i = 0; i < control->size; i++) fst_print(text, i ? ",%s" : "%s", fst_choice_at(control, i));
    fst_print(text, "]");
  }
  fst_print(text, "}");
}

static void fst_add_controls(fst_text *text) {
  if (!fst_told.version) return;
  fst_print(text, "{'type':'controls','controls':[");
  for (int i = 0; i < fst_told.count; i++) {
    fst_add_comma(text);
    fst_add_control(text, &fst_told.items[i]);
  }
  fst_print(text, "]}\n");
}

static void fst_tell_value(const fst_control *before, const fst_control *now, fst_int when) {
  bool changed = fst_bits_of(before->value.number) != fst_bits_of(now->value.number) ||
                 strcmp(before->value.text, now->value.text) != 0;
  if ((!changed && before->answers == now->answers) || !fst_can_be_told(now, &now->value)) return;
  fst_print(&fst_out, "{'type':'value','name':%s,'value':", now->name);
  fst_add_value(&fst_out, now, &now->value);
  if (changed) fst_print(&fst_out, ",'when':%lld", when);
  fst_print(&fst_out, "}\n");
}

static void fst_tell_of_controls(void) {
  if (!fst_load(&fst_mailbox.has_report)) return;
  const fst_control_set *report = &fst_mailbox.report;
  bool is_new_set = report->version != fst_told.version;
  for (int i = 0; i < report->count; i++) {
    const fst_control *now = &report->items[i];
    const fst_control *before = is_new_set ? fst_control_named(&fst_told, now->name) : &fst_told.items[i];
    if (before && before->serial == now->serial) fst_tell_value(before, now, report->when);
  }
  memcpy(&fst_told, report, offsetof(fst_control_set, items) + (size_t)report->count * sizeof(fst_control));
  fst_store(&fst_mailbox.has_report, 0);
  if (is_new_set) fst_add_controls(&fst_out);
}

// Each of these gives the reason that a control cannot take `json`, or NULL once `json->value` is fit for it.

static const char *fst_past_bound(const char *side, double bound) {
  static char reason[64];
  snprintf(reason, sizeof reason, "It takes a number of at %s %.15g.", side, bound);
  return reason;
}

static const char *fst_check_number(const fst_control *control, const fst_json *json) {
  if (json->kind != FST_JSON_NUMBER) return "It takes a finite number.";
  double number = json->value.number;
  double widest = control->kind == FST_INT ? INT_MAX : control->kind == FST_FLOAT ? (double)FLT_MAX : DBL_MAX;
  double least = fst_has_range(control) && control->min > -widest ? control->min : -widest;
  double most = fst_has_range(control) && control->max < widest ? control->max : widest;
  if (number < least) return fst_past_bound("least", least);
  if (number > most) return fst_past_bound("most", most);
  bool has_fraction = control->kind == FST_INT && (number < (int)number || number > (int)number);
  return has_fraction ? "It takes a whole number." : NULL;
}

static const char *fst_check_value(const fst_control *control, fst_json *json) {
  const char *text = json->value.text;
  bool is_string = json->kind == FST_JSON_STRING;
  switch (control->kind) {
    case FST_ACTION: return "It is an action and has no value.";
    case FST_BOOL: return json->kind == FST_JSON_BOOLEAN ? NULL : "It takes true or false.";
    case FST_TEXT:
      return is_string && strlen(text) < control->size ? NULL : "It takes text that fits its variable.";
    case FST_COLOR:
      json->value.number =
          is_string && text[0] == '#' && strlen(text) == 7 ? (double)fst_hex_value(text + 1, 6) : -1;
      return json->value.number >= 0 ? NULL : "It takes a colour such as #ff8800.";
    case FST_CHOICE:
      for (size_t i = 0; i < control->size; i++) {
        json->value.number = (double)i;
        if (fst_is_string(json, fst_choice_at(control, i))) return NULL;
      }
      return "It takes one of its choices.";
    default: return fst_check_number(control, json);
  }
}

// Queues a `set` or a `run` for the game, or gives the reason that it cannot.
static const char *fst_pass_command(fst_request *request) {
  if (request->name.kind != FST_JSON_STRING) return "It needs a name.";
  const fst_control *control = fst_control_named(&fst_told, request->name.value.text);
  if (!control) return "The game has no such control.";
  const char *refusal = fst_is_string(&request->type, "set") ? fst_check_value(control, &request->value)
                        : control->kind == FST_ACTION        ? NULL
                                                             : "It is not an action.";
  if (refusal) return refusal;
  fst_int written = fst_load(&fst_mailbox.written);
  if (written - fst_load(&fst_mailbox.read) == FST_MAX_WAITING_COMMANDS) {
    return "The game is not keeping up with changes.";
  }
  fst_command *command = &fst_mailbox.commands[written % FST_MAX_WAITING_COMMANDS];
  command->serial = control->serial;
  command->value = request->value.value;
  fst_store(&fst_mailbox.written, written + 1);
  fst_call_game();
  return NULL;
}
