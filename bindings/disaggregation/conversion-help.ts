export const CONVERSION_HELP = "how the short periods make a long one";
