// Writes JSON into a buffer that grows. Only our thread uses it.

typedef struct {
  char *data;
  size_t length, capacity;
  // Memory ran out, and something is missing.
  bool broken;
} fst_text;

static void fst_free_text(fst_text *text) {
  free(text->data);
  memset(text, 0, sizeof *text);
}

static void fst_add_bytes(fst_text *text, const char *bytes, size_t length) {
  if (length == 0 || text->broken) return;
  if (text->length + length > text->capacity) {
    size_t capacity = 2 * (text->length + length);
    char *data = (char *)realloc(text->data, capacity);
    text->broken = !data;
    if (!data) return;
    text->data = data;
    text->capacity = capacity;
  }
  memcpy(text->data + text->length, bytes, length);
  text->length += length;
}

static void fst_add_text(fst_text *text, const fst_text *more) {
  text->broken |= more->broken;
  fst_add_bytes(text, more->data, more->length);
}

static void fst_add_int(fst_text *text, fst_int value) {
  char digits[20], *end = digits + sizeof digits, *first = end;
  uint64_t rest = value < 0 ? 0 - (uint64_t)value : (uint64_t)value;
  do *--first = (char)('0' + rest % 10);
  while (rest /= 10);
  if (value < 0) *--first = '-';
  fst_add_bytes(text, first, (size_t)(end - first));
}

// With the fewest digits that read back the same, as a float if `single`. `value` is finite.
static void fst_add_real(fst_text *text, double value, bool single) {
  if (value > -1e15 && value < 1e15 && fst_bits_of((double)(fst_int)value) == fst_bits_of(value)) {
    fst_add_int(text, (fst_int)value);
    return;
  }
  char digits[40];
  for (int precision = single ? FLT_DIG : DBL_DIG; precision <= 17; precision++) {
    snprintf(digits, sizeof digits, "%.*g", precision, value);
    if (fst_bits_of(single ? (double)strtof(digits, NULL) : strtod(digits, NULL)) == fst_bits_of(value))
      break;
  }
  // The game's locale may have put anything for the point.
  size_t whole = strspn(digits, "-+0123456789e");
  const char *fraction = digits + whole + strcspn(digits + whole, "0123456789");
  fst_add_bytes(text, digits, whole);
  if (*fraction) fst_add_bytes(text, ".", 1);
  fst_add_bytes(text, fraction, strlen(fraction));
}

static void fst_add_string(fst_text *text, const char *string) {
  fst_add_bytes(text, "\"", 1);
  while (*string) {
    size_t plain = 0;
    while ((unsigned char)string[plain] >= ' ' && string[plain] != '"' && string[plain] != '\\') plain++;
    fst_add_bytes(text, string, plain);
    string += plain;
    if (!*string) break;
    char escape[8];
    fst_add_bytes(text, escape, (size_t)snprintf(escape, sizeof escape, "\\u%04x", (unsigned char)*string++));
  }
  fst_add_bytes(text, "\"", 1);
}

// Takes %lld, %g, and %s for a string to quote. A ' in the format stands for a ".
#if defined(__clang__)
__attribute__((format(printf, 2, 3)))
#elif defined(__GNUC__)
__attribute__((format(gnu_printf, 2, 3)))
#endif
static void
fst_print(fst_text *text, const char *format, ...) {
  va_list values;
  va_start(values, format);
  while (*format) {
    size_t length = strcspn(format, "%'");
    if (length > 0) {
      fst_add_bytes(text, format, length);
    } else if (format[0] == '\'') {
      fst_add_bytes(text, "\"", length = 1);
    } else {
      length = format[1] == 'l' ? 4 : 2;
      if (format[1] == 'l') fst_add_int(text, va_arg(values, fst_int));
      if (format[1] == 'g') fst_add_real(text, va_arg(values, double), false);
      if (format[1] == 's') fst_add_string(text, va_arg(values, const char *));
    }
    format += length;
  }
  va_end(values);
}

// Before an item of a list or an object, unless it is the first.
static void fst_add_comma(fst_text *text) {
  if (text->length > 0 && !strchr("[{", text->data[text->length - 1])) fst_add_bytes(text, ",", 1);
}
