/* Real numbers to and from text, without loss. */
#include "sys/number.h"
#include <float.h>

locale_t NcUseCLocale(void)
{
  static locale_t c;

  if (!c) c = newlocale(LC_ALL_MASK, "C", NULL);
  return uselocale(c);
}

/*@
  NcFormatReal - Writes a number with as few digits as read back to the same bits.

  text - out: the caller's buffer, which is also returned
@*/
const char *NcFormatReal(PetscReal value, char text[NC_REAL_TEXT_SIZE])
{
  const locale_t host = NcUseCLocale();

  for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
    (void)snprintf(text, NC_REAL_TEXT_SIZE, "%.*g", digits, (double)value);
    if (strtod(text, NULL) == value) break;
  }
  uselocale(host);
  return text;
}

static size_t CountDigits(const char *p, const char *end)
{
  size_t n = 0;

  while (p + n < end && p[n] >= '0' && p[n] <= '9') n++;
  return n;
}

/*@
  NcParseReal - Tells whether a text is exactly one decimal number, as C or Fortran write it.

  text  - need not end with a zero
  value - out: the number, infinite if it is too large; untouched if the text is no number

  Fortran's forms are 1.0D-03, 1. and, where the exponent has three digits, 0.1234-100.
@*/
PetscBool NcParseReal(const char text[], size_t length, PetscReal *value)
{
  const char *p = text, *end = text + length;
  char        plain[512];

  if (!length || length + 2 > sizeof(plain)) return PETSC_FALSE;
  if (*p == '+' || *p == '-') p++;
  const size_t whole = CountDigits(p, end);
  p += whole;
  const size_t point    = p < end && *p == '.';
  const size_t fraction = CountDigits(p + point, end);
  p += point + fraction;
  if (!whole && !fraction) return PETSC_FALSE;

  size_t n = (size_t)(p - text);
  memcpy(plain, text, n);
  if (p < end) {
    const size_t letter = *p && strchr("eEdDqQ", *p);
    p += letter;
    const size_t sign = p < end && (*p == '+' || *p == '-'), digits = CountDigits(p + sign, end);
    if (!digits || p + sign + digits != end) return PETSC_FALSE;
    if (!letter && !(fraction && digits == 3)) return PETSC_FALSE;
    plain[n++] = 'e';
    memcpy(plain + n, p, sign + digits);
    n += sign + digits;
  }
  plain[n] = '\0';

  const locale_t host = NcUseCLocale();
  *value              = strtod(plain, NULL);
  uselocale(host);
  return PETSC_TRUE;
}
