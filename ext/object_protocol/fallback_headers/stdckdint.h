/* C23's checked arithmetic, for a libclang that is too old to have it. Ruby's headers include this
 * from 3.4 on, if the compiler that built Ruby had it. It is only read, to make the bindings. */
#ifndef OBJECT_PROTOCOL_STDCKDINT_H
#define OBJECT_PROTOCOL_STDCKDINT_H

#define __STDC_VERSION_STDCKDINT_H__ 202311L
#define ckd_add(result, a, b) __builtin_add_overflow((a), (b), (result))
#define ckd_sub(result, a, b) __builtin_sub_overflow((a), (b), (result))
#define ckd_mul(result, a, b) __builtin_mul_overflow((a), (b), (result))

#endif
