// The game's side of controls. Only the game's thread touches their variables: it takes checked commands from
// a queue, and hands back a copy of the whole set.

typedef enum {
  FST_FLOAT,
  FST_DOUBLE,
  FST_INT,
  FST_BOOL,
  FST_COLOR,
  FST_TEXT,
  FST_CHOICE,
  FST_ACTION
} fst_kind;

// A text control's value is in `text`, and that of every other kind is in `number`.
typedef struct {
  double number;
  char text[FST_MAX_TEXT_LENGTH + 1];
} fst_value;

typedef struct {
  // Tells a control from an earlier one of its name.
  fst_int serial;
  fst_kind kind;
  char name[FST_MAX_NAME_LENGTH + 1];
  void *variable;
  // A text's room in bytes, or the number of choices.
  size_t size;
  double min, max, step;
  void (*handler)(void *user);
  void *user;
  fst_value value, initial;
  // The names of the choices, one after another. Each ends with a zero.
  char choices[FST_MAX_TEXT_LENGTH];
  // How many changes viewers have made. Each change is answered, even if the value stays.
  fst_int answers;
} fst_control;

typedef struct {
  // Goes up whenever a control comes or goes.
  fst_int version;
  // When the values were read.
  fst_int when;
  int count;
  fst_control items[FST_MAX_CONTROLS];
} fst_control_set;

typedef struct {
  fst_int serial;
  fst_value value;
} fst_command;

static fst_control_set fst_controls;

static struct {
  fst_int written, read;
  fst_command commands[FST_MAX_WAITING_COMMANDS];
  // While this is set, our thread may read `report`. Otherwise the game's thread may write it.
  fst_int has_report;
  fst_control_set report;
} fst_mailbox;

static fst_control *fst_control_named(fst_control_set *set, const char *name) {
  for (int i = 0; i < set->count; i++) {
    if (strcmp(set->items[i].name, name) == 0) return &set->items[i];
  }
  return NULL;
}

static void fst_read_variable(const fst_control *control, fst_value *value) {
  const void *variable = control->variable;
  switch (control->kind) {
    case FST_FLOAT: value->number = (double)*(const float *)variable; break;
    case FST_DOUBLE: value->number = *(const double *)variable; break;
    case FST_INT:
    case FST_CHOICE: value->number = *(const int *)variable; break;
    case FST_BOOL: value->number = *(const bool *)variable; break;
    case FST_COLOR: value->number = *(const uint32_t *)variable & 0xffffff; break;
    case FST_TEXT: {
      const char *text = (const char *)variable, *end = (const char *)memchr(text, 0, control->size);
      fst_copy_bytes(value->text, sizeof value->text, text, end ? (size_t)(end - text) : control->size);
      break;
    }
    case FST_ACTION: break;
  }
}

static void fst_write_variable(const fst_control *control, const fst_value *value) {
  void *variable = control->variable;
  switch (control->kind) {
    case FST_FLOAT: *(float *)variable = (float)value->number; break;
    case FST_DOUBLE: *(double *)variable = value->number; break;
    case FST_INT:
    case FST_CHOICE: *(int *)variable = (int)value->number; break;
    case FST_BOOL: *(bool *)variable = value->number > 0; break;
    case FST_COLOR: *(uint32_t *)variable = (uint32_t)value->number; break;
    case FST_TEXT: fst_copy((char *)variable, control->size, value->text); break;
    case FST_ACTION: frame_stats_mark(control->name); break;
  }
}

static fst_int fst_set_changed(void) {
  fst_call_game();
  return ++fst_controls.version;
}

static fst_control *fst_declare(fst_kind kind, const char *name, void *variable, size_t size,
                                const frame_stats_control_options *options) {
  if (!name || (kind != FST_ACTION && (!variable || !size))) {
    fst_warn(FST_BAD_CONTROL);
    return NULL;
  }
  char fitted[FST_MAX_NAME_LENGTH + 1];
  fst_copy(fitted, sizeof fitted, name);
  fst_control *control = fst_control_named(&fst_controls, fitted);
  if (!control && fst_controls.count == FST_MAX_CONTROLS) {
    fst_warn(FST_TOO_MANY_CONTROLS);
    return NULL;
  }
  if (!control) control = &fst_controls.items[fst_controls.count++];
  memset(control, 0, sizeof *control);
  fst_copy(control->name, sizeof control->name, fitted);
  control->serial = fst_set_changed();
  control->kind = kind;
  control->variable = variable;
  control->size = size;
  if (options) {
    control->min = options->min;
    control->max = options->max;
    control->step = options->step;
    control->handler = options->on_change;
    control->user = options->user;
  }
  fst_read_variable(control, &control->initial);
  return control;
}

void frame_stats_control_float(const char *name, float *value, const frame_stats_control_options *options) {
  fst_declare(FST_FLOAT, name, value, 1, options);
}

void frame_stats_control_double(const char *name, double *value, const frame_stats_control_options *options) {
  fst_declare(FST_DOUBLE, name, value, 1, options);
}

void frame_stats_control_int(const char *name, int *value, const frame_stats_control_options *options) {
  fst_declare(FST_INT, name, value, 1, options);
}

void frame_stats_control_bool(const char *name, bool *value, const frame_stats_control_options *options) {
  fst_declare(FST_BOOL, name, value, 1, options);
}

void frame_stats_control_color(const char *name, uint32_t *value,
                               const frame_stats_control_options *options) {
  fst_declare(FST_COLOR, name, value, 1, options);
}

void frame_stats_control_text(const char *name, char *value, size_t size,
                              const frame_stats_control_options *options) {
  fst_declare(FST_TEXT, name, value, size, options);
}

void frame_stats_control_choice(const char *name, int *index, const char *const *choices, int count,
                                const frame_stats_control_options *options) {
  char packed[FST_MAX_TEXT_LENGTH];
  size_t length = 0;
  bool fits = choices && count > 0 && count <= FST_MAX_CHOICES;
  for (int i = 0; fits && i < count; i++) {
    size_t size = choices[i] ? strlen(choices[i]) + 1 : 0;
    fits = size > 0 && length + size <= sizeof packed;
    if (fits) memcpy(packed + length, choices[i], size);
    length += size;
  }
  fst_control *control = fst_declare(FST_CHOICE, name, index, fits ? (size_t)count : 0, options);
  if (control && fits) memcpy(control->choices, packed, length);
}

void frame_stats_action(const char *name, void (*run)(void *user), void *user) {
  fst_control *control = fst_declare(FST_ACTION, name, NULL, 0, NULL);
  if (!control) return;
  control->handler = run;
  control->user = user;
}

void frame_stats_remove(const char *name) {
  char fitted[FST_MAX_NAME_LENGTH + 1];
  fst_copy(fitted, sizeof fitted, name);
  fst_control *control = fst_control_named(&fst_controls, fitted);
  if (!control) return;
  fst_control *last = &fst_controls.items[--fst_controls.count];
  memmove(control, control + 1, (size_t)(last - control) * sizeof *control);
  fst_set_changed();
}

// A handler may declare and remove controls, and even run frames of its own, so it is called last.
static void fst_obey_first_command(fst_int read) {
  const fst_command *command = &fst_mailbox.commands[read % FST_MAX_WAITING_COMMANDS];
  fst_control *control = NULL;
  for (int i = 0; i < fst_controls.count; i++) {
    if (fst_controls.items[i].serial == command->serial) control = &fst_controls.items[i];
  }
  if (control) fst_write_variable(control, &command->value);
  fst_store(&fst_mailbox.read, read + 1);
  if (!control) return;
  control->answers++;
  if (control->handler) control->handler(control->user);
}

static void fst_attend_to_controls(void) {
  fst_int written = fst_load(&fst_mailbox.written);
  for (fst_int read; (read = fst_load(&fst_mailbox.read)) < written;) fst_obey_first_command(read);
  if (fst_load(&fst_mailbox.has_report)) {
    fst_call_game();
    return;
  }
  fst_control_set *report = &fst_mailbox.report;
  if (report->version != fst_controls.version) {
    memcpy(report->items, fst_controls.items, (size_t)fst_controls.count * sizeof(fst_control));
  }
  report->version = fst_controls.version;
  report->count = fst_controls.count;
  report->when = fst_stream_time(fst_now());
  for (int i = 0; i < report->count; i++) {
    fst_read_variable(&fst_controls.items[i], &report->items[i].value);
    report->items[i].answers = fst_controls.items[i].answers;
  }
  fst_store(&fst_mailbox.has_report, 1);
}
