// Reads a viewer's line of JSON. It keeps the fields that requests have, and checks and skips all others.

enum { FST_MAX_JSON_DEPTH = 32 };

// A string that is too long, or holds a zero, is FST_JSON_OTHER.
typedef enum { FST_JSON_OTHER, FST_JSON_NUMBER, FST_JSON_BOOLEAN, FST_JSON_STRING } fst_json_kind;

typedef struct {
  fst_json_kind kind;
  fst_value value;
} fst_json;

typedef struct {
  fst_json type, protocol, name, value, on, form;
} fst_request;

// The text ends with a zero. Each function moves `at` past what it read, and gives false if that was not
// JSON.
typedef struct {
  const char *at;
} fst_reader;

static bool fst_take_word(fst_reader *reader, const char *word) {
  reader->at += strspn(reader->at, " \t\r");
  if (strncmp(reader->at, word, strlen(word)) != 0) return false;
  reader->at += strlen(word);
  return true;
}

// Gives -1 unless `text` begins with that many hexadecimal digits.
static long fst_hex_value(const char *text, size_t digits) {
  char copy[8];
  if (strspn(text, "0123456789abcdefABCDEF") < digits) return -1;
  fst_copy_bytes(copy, sizeof copy, text, digits);
  return strtol(copy, NULL, 16);
}

// Gives the code point of the escape whose backslash has been read, or -1.
static long fst_read_escape(fst_reader *reader) {
  static const char letters[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
  const char *letter = *reader->at ? strchr(letters, *reader->at) : NULL;
  long code = letter               ? meanings[letter - letters]
              : *reader->at == 'u' ? fst_hex_value(reader->at + 1, 4)
                                   : -1;
  if (code >= 0) reader->at += letter ? 1 : 5;
  if (code < 0xd800 || code > 0xdfff) return code;
  long low = strncmp(reader->at, "\\u", 2) == 0 ? fst_hex_value(reader->at + 2, 4) : -1;
  if (code > 0xdbff || low < 0xdc00 || low > 0xdfff) return 0xfffd;
  reader->at += 6;
  return 0x10000 + ((code - 0xd800) << 10) + (low - 0xdc00);
}

static size_t fst_encode_utf8(long code, char *bytes) {
  static const long leads[] = {0, 0xc0, 0xe0, 0xf0};
  size_t last = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  for (size_t i = last; i > 0; i--, code >>= 6) bytes[i] = (char)(0x80 | (code & 0x3f));
  bytes[0] = (char)(leads[last] | code);
  return last + 1;
}

// The opening quote has been read.
static bool fst_read_string(fst_reader *reader, fst_json *json) {
  size_t length = 0;
  json->kind = FST_JSON_STRING;
  for (; *reader->at != '"';) {
    if ((unsigned char)*reader->at < ' ') return false;
    char bytes[4] = {*reader->at++, 0, 0, 0};
    size_t count = 1;
    if (bytes[0] == '\\') {
      long code = fst_read_escape(reader);
      if (code < 0) return false;
      count = fst_encode_utf8(code, bytes);
    }
    if (!bytes[0] || length + count > FST_MAX_TEXT_LENGTH) json->kind = FST_JSON_OTHER;
    if (json->kind != FST_JSON_STRING) continue;
    memcpy(json->value.text + length, bytes, count);
    length += count;
  }
  reader->at++;
  json->value.text[length] = 0;
  return true;
}

// strtod() wants the point of the game's locale, so it is given the digits with none, and a lower exponent.
static bool fst_read_number(fst_reader *reader, fst_json *json) {
  static const char numerals[] = "0123456789";
  const char *first = reader->at, *at = first + (*first == '-');
  size_t whole = strspn(at, numerals);
  if (whole == 0 || (whole > 1 && *at == '0')) return false;
  const char *point = at += whole;
  size_t fraction = *at == '.' ? strspn(at + 1, numerals) : 0;
  if (fraction > 0) at += 1 + fraction;
  fst_int exponent = 0;
  if (*at == 'e' || *at == 'E') {
    const char *digits = at + 1 + (at[1] == '-' || at[1] == '+');
    if (strspn(digits, numerals) == 0) return false;
    exponent = fst_max(fst_min(strtoll(at + 1, NULL, 10), 99999), -99999);
    at = digits + strspn(digits, numerals);
  }
  reader->at = at;
  char plain[FST_MAX_VIEWER_LINE_LENGTH + 16];
  snprintf(plain, sizeof plain, "%.*s%.*se%d", (int)(point - first), first, (int)fraction,
           fraction ? point + 1 : "", (int)(exponent - (fst_int)fraction));
  json->value.number = strtod(plain, NULL);
  json->kind = fst_is_finite(json->value.number) ? FST_JSON_NUMBER : FST_JSON_OTHER;
  return true;
}

static bool fst_is_string(const fst_json *json, const char *text) {
  return json->kind == FST_JSON_STRING && strcmp(json->value.text, text) == 0;
}

static bool fst_read_value(fst_reader *reader, fst_json *json, int depth);

// The opening brace has been read. `request` is NULL for an inner object.
static bool fst_read_object(fst_reader *reader, fst_request *request, int depth) {
  if (fst_take_word(reader, "}")) return true;
  do {
    fst_json key, *field = &key;
    if (!fst_take_word(reader, "\"") || !fst_read_string(reader, &key) || !fst_take_word(reader, ":"))
      return false;
    if (request && fst_is_string(&key, "type")) field = &request->type;
    if (request && fst_is_string(&key, "protocol")) field = &request->protocol;
    if (request && fst_is_string(&key, "name")) field = &request->name;
    if (request && fst_is_string(&key, "value")) field = &request->value;
    if (request && fst_is_string(&key, "on")) field = &request->on;
    if (request && fst_is_string(&key, "form")) field = &request->form;
    if (!fst_read_value(reader, field, depth + 1)) return false;
  } while (fst_take_word(reader, ","));
  return fst_take_word(reader, "}");
}

static bool fst_read_list(fst_reader *reader, int depth) {
  fst_json item;
  if (fst_take_word(reader, "]")) return true;
  do {
    if (!fst_read_value(reader, &item, depth + 1)) return false;
  } while (fst_take_word(reader, ","));
  return fst_take_word(reader, "]");
}

static bool fst_read_value(fst_reader *reader, fst_json *json, int depth) {
  json->kind = FST_JSON_OTHER;
  if (depth > FST_MAX_JSON_DEPTH) return false;
  if (fst_take_word(reader, "\"")) return fst_read_string(reader, json);
  if (fst_take_word(reader, "{")) return fst_read_object(reader, NULL, depth);
  if (fst_take_word(reader, "[")) return fst_read_list(reader, depth);
  if (fst_take_word(reader, "null")) return true;
  bool is_true = fst_take_word(reader, "true");
  if (!is_true && !fst_take_word(reader, "false")) return fst_read_number(reader, json);
  json->kind = FST_JSON_BOOLEAN;
  json->value.number = is_true;
  return true;
}

// Whether the line is one JSON object. It has a zero after its `length` bytes.
static bool fst_read_request(const char *line, size_t length, fst_request *request) {
  fst_reader reader = {line};
  memset(request, 0, sizeof *request);
  return fst_take_word(&reader, "{") && fst_read_object(&reader, request, 0) && fst_take_word(&reader, "") &&
         reader.at == line + length;
}
