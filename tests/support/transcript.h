// Tests a transcript of a terminal by typing it again.
//
// A line that starts with `$ ` is a command, and `> ` continues one. What follows is its output and
// its errors, and then `[exit N]` if it fails. A line that starts with `## ` is a comment.
#ifndef IPL_TESTS_SUPPORT_TRANSCRIPT_H
#define IPL_TESTS_SUPPORT_TRANSCRIPT_H

// `origin` names the transcript in a failure.
void test_transcript(const char *origin, const char *transcript);

#endif
