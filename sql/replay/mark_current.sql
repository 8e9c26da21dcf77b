UPDATE replays SET "current" = inputs_digest IN $digests WHERE airport = $airport;
