/* Real numbers to and from text, without loss. */
#include "sys/number.h"
#include <float.h>

#define EXACT ((uint64_t)1 << DBL_MANT_DIG) /* the largest whole number that a double is sure to hold */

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

/* Counts the digits at p, and appends them to a number, which holds up to 19. */
static size_t ReadDigits(const char *p, const char *end, uint64_t *number)
{
  uint64_t sum = *number;
  size_t   n   = 0;

  for (; p + n < end && p[n] >= '0' && p[n] <= '9'; n++) sum = 10 * sum + (uint64_t)(p[n] - '0');
  *number = sum;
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
  static const double tens[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                                1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
  const char         *p = text, *end = text + length;
  uint64_t            digits = 0, exponent = 0;
  char                plain[512];

  if (!length || length + 2 > sizeof(plain)) return PETSC_FALSE;
  if (*p == '+' || *p == '-') p++;
  const size_t whole = ReadDigits(p, end, &digits);
  p += whole;
  const size_t point    = p < end && *p == '.';
  const size_t fraction = ReadDigits(p + point, end, &digits);
  p += point + fraction;
  if (!whole && !fraction) return PETSC_FALSE;

  const int    mantissa = (int)(p - text);
  const size_t letter   = p < end && (*p == 'e' || (*p && strchr("EdDqQ", *p)));
  const char  *power    = p + letter;
  const size_t sign = power < end && (*power == '+' || *power == '-'), places = ReadDigits(power + sign, end, &exponent);

  if (p < end && (!places || power + sign + places != end || !(letter || (fraction && places == 3)))) return PETSC_FALSE;
  const int64_t scale = places > 3 ? INT_MAX : (sign && *power == '-' ? -(int64_t)exponent : (int64_t)exponent) - (int64_t)fraction;

  /* One operation on two exact numbers rounds as strtod() does, and is faster. */
  if (whole + fraction <= 19 && digits <= EXACT && scale >= -22 && scale <= 22 && FLT_EVAL_METHOD == 0) {
    *value = copysign(scale < 0 ? (double)digits / tens[-scale] : (double)digits * tens[scale], *text == '-' ? -1 : 1);
    return PETSC_TRUE;
  }
  memcpy(plain, text, (size_t)mantissa);
  plain[mantissa] = 'e';
  memcpy(plain + mantissa + 1, power, sign + places);
  plain[(size_t)mantissa + 1 + sign + places] = '\0';

  const locale_t host = NcUseCLocale();
  *value              = strtod(plain, NULL);
  uselocale(host);
  return PETSC_TRUE;
}
