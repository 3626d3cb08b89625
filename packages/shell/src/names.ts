/** One shell answers to all of these, since scripts written for IBM i name each in their #! lines. */
export const SHELL_NAMES = ["sh", "bsh", "ksh", "qsh"] as const;

// biome-ignore format: a list of short words
export const UTILITY_NAMES = [
  "[", "basename", "cat", "chmod", "cmp", "cp", "cut", "date", "dirname", "echo", "egrep", "env", "expr", "false",
  "fgrep", "find", "gencat", "grep", "head", "hostname", "iconv", "id", "kill", "ln", "ls", "mkdir", "mkfifo", "mktemp", "mv",
  "nohup", "printenv", "printf", "pwd", "readlink", "rm", "rmdir", "sed", "seq", "sleep", "sort", "tail", "tee", "test",
  "touch", "tr", "true", "uname", "uniq", "wc", "which", "whoami", "xargs", "yes",
] as const;
