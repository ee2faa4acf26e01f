/* Text as editors and spreadsheets save it: encodings, line ends, and characters that only look like blanks and dashes. */
#include "io/file.h"
#include "io/text.h"

typedef struct {
  size_t    width; /* of a code unit, in bytes */
  PetscBool big_endian;
} Encoding;

enum {
  BYTE_ORDER_MARK = 0xFEFF,
  DOS_END_OF_FILE = 0x1A
};

static uint32_t ReadUnit(const char bytes[], Encoding encoding)
{
  uint32_t unit = 0;

  for (size_t i = 0; i < encoding.width; i++) unit = unit << 8 | (unsigned char)bytes[encoding.big_endian ? i : encoding.width - 1 - i];
  return unit;
}

/* UTF-32 and UTF-16 begin with a mark, or else with a Latin character, whose zero bytes give them away. */
static Encoding DetectEncoding(const char bytes[], size_t size)
{
  static const Encoding wide[] = {{4, PETSC_FALSE}, {4, PETSC_TRUE}, {2, PETSC_FALSE}, {2, PETSC_TRUE}};

  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(wide); i++) {
    const uint32_t first = size >= wide[i].width ? ReadUnit(bytes, wide[i]) : 0;

    if (first == BYTE_ORDER_MARK || (first && first <= 0xFF)) return wide[i];
  }
  return (Encoding){1, PETSC_FALSE};
}

static char *PutUTF8(char *out, uint32_t point)
{
  static const unsigned char lead[] = {0x00, 0xC0, 0xE0, 0xF0};
  const int                  more   = (point >= 0x80) + (point >= 0x800) + (point >= 0x10000);

  *out++ = (char)(lead[more] | point >> 6 * more);
  for (int i = more - 1; i >= 0; i--) *out++ = (char)(0x80 | (point >> 6 * i & 0x3F));
  return out;
}

/* Returns the end of the output, which has at most twice the size. */
static char *ToUTF8(const char bytes[], size_t size, Encoding encoding, char *out)
{
  for (size_t i = 0; i < size; i += encoding.width) {
    uint32_t point = ReadUnit(bytes + i, encoding);

    if (encoding.width == 2 && point >> 10 == 0xD800 >> 10 && i + 2 < size && ReadUnit(bytes + i + 2, encoding) >> 10 == 0xDC00 >> 10) {
      i += 2;
      point = 0x10000 + ((point & 0x3FF) << 10 | (ReadUnit(bytes + i, encoding) & 0x3FF));
    }
    out = PutUTF8(out, point);
  }
  return out;
}

static void UnifyLines(char text[])
{
  static const char mark[] = "\xEF\xBB\xBF";
  const char       *in     = strncmp(text, mark, strlen(mark)) ? text : text + strlen(mark);

  if (in == text) in = text += strcspn(text, (const char[]){'\r', DOS_END_OF_FILE, '\0'}); /* most files need nothing */
  for (; *in && (*in != DOS_END_OF_FILE || in[1]); in++) {
    if (*in != '\r') *text++ = *in;
    else if (in[1] != '\n') *text++ = '\n';
  }
  *text = '\0';
}

/* Decodes `size` bytes, which a zero must follow, and may move them. Those of a code page are kept, since they may spell a file name. */
PetscErrorCode NcTextDecode(const char name[], size_t size, char *text[])
{
  char          *bytes    = *text;
  const Encoding encoding = DetectEncoding(bytes, size);
  PetscBool      is_text  = (PetscBool)(size % encoding.width == 0);

  PetscFunctionBegin;
  for (size_t i = 0; is_text && encoding.width > 1 && i < size; i += encoding.width)
    is_text = (PetscBool)(ReadUnit(bytes + i, encoding) - 1 < 0x10FFFF);
  PetscCheck(is_text && (encoding.width > 1 || !memchr(bytes, 0, size)), PETSC_COMM_SELF, NC_ERR_INPUT,
             "'%s' is not a text file, or is damaged: unpack it, or export it as plain text", name);
  if (encoding.width > 1) {
    PetscCall(PetscMalloc1(2 * size + 1, text));
    *ToUTF8(bytes, size, encoding, *text) = '\0';
    PetscCall(PetscFree(bytes));
  }
  UnifyLines(*text);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcFileReadText - Reads a text file in UTF-8, UTF-16, UTF-32 or a code page, with any line ends.

  path - a file or a pipe
  text - out: with line feeds alone and no byte-order mark; to be freed with PetscFree()

  UTF-16 and UTF-32 become UTF-8; the bytes of a code page stay as they are. A file that is unreadable, too large or no
  text raises NC_ERR_INPUT.
@*/
PetscErrorCode NcFileReadText(const char path[], size_t max_bytes, char *text[])
{
  size_t size;

  PetscFunctionBegin;
  PetscCall(NcFileRead(path, max_bytes, text, &size));
  const PetscErrorCode code = NcTextDecode(path, size, text);

  if (code) PetscCall(PetscFree(*text));
  PetscCall(code);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The length of the well-formed UTF-8 character at p, or 0. */
static size_t MatchCharacter(const char p[], uint32_t *point)
{
  const unsigned char lead   = (unsigned char)p[0];
  const size_t        length = (size_t)1 + (lead >= 0xC0) + (lead >= 0xE0) + (lead >= 0xF0);
  char                shortest[4];

  *point = length == 1 ? lead : lead & 0x7FU >> length;
  for (size_t i = 1; i < length; i++) {
    if (((unsigned char)p[i] & 0xC0) != 0x80) return 0;
    *point = *point << 6 | ((unsigned char)p[i] & 0x3F);
  }
  if (*point > 0x10FFFF || (*point >= 0xD800 && *point <= 0xDFFF)) return 0;
  return PutUTF8(shortest, *point) == shortest + length && shortest[0] == p[0] ? length : 0;
}

/* Copies the text, with \xNN for each byte that is not UTF-8. */
PetscErrorCode NcTextToUTF8(const char text[], char *valid[])
{
  const size_t escape = strlen("\\xNN");
  uint32_t     point;

  PetscFunctionBegin;
  PetscCall(PetscCalloc1(escape * strlen(text) + 1, valid));
  for (char *out = *valid; *text;) {
    const size_t length = MatchCharacter(text, &point);

    if (length) memcpy(out, text, length);
    else (void)snprintf(out, escape + 1, "\\x%02x", (unsigned char)*text);
    out += length ? length : escape;
    text += length ? length : 1;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcTextMatchBlank - Returns the length in bytes of the blank that a text begins with, or 0.

  text - in UTF-8

  No-break and zero-width spaces count.
@*/
size_t NcTextMatchBlank(const char text[])
{
  uint32_t     c;
  const size_t length = MatchCharacter(text, &c);

  return c == ' ' || c == '\t' || c == '\f' || c == 0xA0 || (c >= 0x2000 && c <= 0x200B) || c == 0x202F || c == 0x3000 ||
             c == BYTE_ORDER_MARK
           ? length
           : 0;
}

/*@
  NcTextMatchDash - Returns the length in bytes of the dash that a text begins with, or 0.

  text - in UTF-8

  Hyphens and minus signs count.
@*/
size_t NcTextMatchDash(const char text[])
{
  uint32_t     c;
  const size_t length = MatchCharacter(text, &c);

  return c == '-' || (c >= 0x2010 && c <= 0x2015) || c == 0x2212 || c == 0xFF0D ? length : 0;
}
