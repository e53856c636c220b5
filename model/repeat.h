/* QS_FOR_EACH_ARGUMENT(macro, context, a, b) gives macro(context, a) macro(context, b), for up to 48
 * arguments. The preprocessor has no loops, so each count is spelled out. */
#ifndef QS_MODEL_REPEAT_H
#define QS_MODEL_REPEAT_H

#define QS_PASTE(left, right) QS_PASTE_EXPANDED(left, right)
#define QS_PASTE_EXPANDED(left, right) left##right

#define QS_ARGUMENT_COUNT(...)                                                                               \
    QS_ARGUMENT_AFTER_48(__VA_ARGS__, 48, 47, 46, 45, 44, 43, 42, 41, 40, 39, 38, 37, 36, 35, 34, 33, 32,    \
                         31, 30, 29, 28, 27, 26, 25, 24, 23, 22, 21, 20, 19, 18, 17, 16, 15, 14, 13, 12, 11, \
                         10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0)
#define QS_ARGUMENT_AFTER_48(a1, a2, a3, a4, a5, a6, a7, a8, a9, a10, a11, a12, a13, a14, a15, a16, a17,     \
                             a18, a19, a20, a21, a22, a23, a24, a25, a26, a27, a28, a29, a30, a31, a32, a33, \
                             a34, a35, a36, a37, a38, a39, a40, a41, a42, a43, a44, a45, a46, a47, a48,      \
                             chosen, ...)                                                                    \
    chosen

#define QS_FOR_EACH_ARGUMENT(macro, context, ...)                                                            \
    QS_PASTE(QS_REPEAT_, QS_ARGUMENT_COUNT(__VA_ARGS__))(macro, context, __VA_ARGS__)
#define QS_REPEAT_1(m, c, a) m(c, a)
#define QS_REPEAT_2(m, c, a, ...) m(c, a) QS_REPEAT_1(m, c, __VA_ARGS__)
#define QS_REPEAT_3(m, c, a, ...) m(c, a) QS_REPEAT_2(m, c, __VA_ARGS__)
#define QS_REPEAT_4(m, c, a, ...) m(c, a) QS_REPEAT_3(m, c, __VA_ARGS__)
#define QS_REPEAT_5(m, c, a, ...) m(c, a) QS_REPEAT_4(m, c, __VA_ARGS__)
#define QS_REPEAT_6(m, c, a, ...) m(c, a) QS_REPEAT_5(m, c, __VA_ARGS__)
#define QS_REPEAT_7(m, c, a, ...) m(c, a) QS_REPEAT_6(m, c, __VA_ARGS__)
#define QS_REPEAT_8(m, c, a, ...) m(c, a) QS_REPEAT_7(m, c, __VA_ARGS__)
#define QS_REPEAT_9(m, c, a, ...) m(c, a) QS_REPEAT_8(m, c, __VA_ARGS__)
#define QS_REPEAT_10(m, c, a, ...) m(c, a) QS_REPEAT_9(m, c, __VA_ARGS__)
#define QS_REPEAT_11(m, c, a, ...) m(c, a) QS_REPEAT_10(m, c, __VA_ARGS__)
#define QS_REPEAT_12(m, c, a, ...) m(c, a) QS_REPEAT_11(m, c, __VA_ARGS__)
#define QS_REPEAT_13(m, c, a, ...) m(c, a) QS_REPEAT_12(m, c, __VA_ARGS__)
#define QS_REPEAT_14(m, c, a, ...) m(c, a) QS_REPEAT_13(m, c, __VA_ARGS__)
#define QS_REPEAT_15(m, c, a, ...) m(c, a) QS_REPEAT_14(m, c, __VA_ARGS__)
#define QS_REPEAT_16(m, c, a, ...) m(c, a) QS_REPEAT_15(m, c, __VA_ARGS__)
#define QS_REPEAT_17(m, c, a, ...) m(c, a) QS_REPEAT_16(m, c, __VA_ARGS__)
#define QS_REPEAT_18(m, c, a, ...) m(c, a) QS_REPEAT_17(m, c, __VA_ARGS__)
#define QS_REPEAT_19(m, c, a, ...) m(c, a) QS_REPEAT_18(m, c, __VA_ARGS__)
#define QS_REPEAT_20(m, c, a, ...) m(c, a) QS_REPEAT_19(m, c, __VA_ARGS__)
#define QS_REPEAT_21(m, c, a, ...) m(c, a) QS_REPEAT_20(m, c, __VA_ARGS__)
#define QS_REPEAT_22(m, c, a, ...) m(c, a) QS_REPEAT_21(m, c, __VA_ARGS__)
#define QS_REPEAT_23(m, c, a, ...) m(c, a) QS_REPEAT_22(m, c, __VA_ARGS__)
#define QS_REPEAT_24(m, c, a, ...) m(c, a) QS_REPEAT_23(m, c, __VA_ARGS__)
#define QS_REPEAT_25(m, c, a, ...) m(c, a) QS_REPEAT_24(m, c, __VA_ARGS__)
#define QS_REPEAT_26(m, c, a, ...) m(c, a) QS_REPEAT_25(m, c, __VA_ARGS__)
#define QS_REPEAT_27(m, c, a, ...) m(c, a) QS_REPEAT_26(m, c, __VA_ARGS__)
#define QS_REPEAT_28(m, c, a, ...) m(c, a) QS_REPEAT_27(m, c, __VA_ARGS__)
#define QS_REPEAT_29(m, c, a, ...) m(c, a) QS_REPEAT_28(m, c, __VA_ARGS__)
#define QS_REPEAT_30(m, c, a, ...) m(c, a) QS_REPEAT_29(m, c, __VA_ARGS__)
#define QS_REPEAT_31(m, c, a, ...) m(c, a) QS_REPEAT_30(m, c, __VA_ARGS__)
#define QS_REPEAT_32(m, c, a, ...) m(c, a) QS_REPEAT_31(m, c, __VA_ARGS__)
#define QS_REPEAT_33(m, c, a, ...) m(c, a) QS_REPEAT_32(m, c, __VA_ARGS__)
#define QS_REPEAT_34(m, c, a, ...) m(c, a) QS_REPEAT_33(m, c, __VA_ARGS__)
#define QS_REPEAT_35(m, c, a, ...) m(c, a) QS_REPEAT_34(m, c, __VA_ARGS__)
#define QS_REPEAT_36(m, c, a, ...) m(c, a) QS_REPEAT_35(m, c, __VA_ARGS__)
#define QS_REPEAT_37(m, c, a, ...) m(c, a) QS_REPEAT_36(m, c, __VA_ARGS__)
#define QS_REPEAT_38(m, c, a, ...) m(c, a) QS_REPEAT_37(m, c, __VA_ARGS__)
#define QS_REPEAT_39(m, c, a, ...) m(c, a) QS_REPEAT_38(m, c, __VA_ARGS__)
#define QS_REPEAT_40(m, c, a, ...) m(c, a) QS_REPEAT_39(m, c, __VA_ARGS__)
#define QS_REPEAT_41(m, c, a, ...) m(c, a) QS_REPEAT_40(m, c, __VA_ARGS__)
#define QS_REPEAT_42(m, c, a, ...) m(c, a) QS_REPEAT_41(m, c, __VA_ARGS__)
#define QS_REPEAT_43(m, c, a, ...) m(c, a) QS_REPEAT_42(m, c, __VA_ARGS__)
#define QS_REPEAT_44(m, c, a, ...) m(c, a) QS_REPEAT_43(m, c, __VA_ARGS__)
#define QS_REPEAT_45(m, c, a, ...) m(c, a) QS_REPEAT_44(m, c, __VA_ARGS__)
#define QS_REPEAT_46(m, c, a, ...) m(c, a) QS_REPEAT_45(m, c, __VA_ARGS__)
#define QS_REPEAT_47(m, c, a, ...) m(c, a) QS_REPEAT_46(m, c, __VA_ARGS__)
#define QS_REPEAT_48(m, c, a, ...) m(c, a) QS_REPEAT_47(m, c, __VA_ARGS__)

#endif
