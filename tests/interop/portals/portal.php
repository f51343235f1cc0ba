<?php

// Takes lines of URL, CA, credential, call and its arguments, with tabs between.
require 'GridAuth.php';

while (($line = fgets(STDIN)) !== false) {
    $given = explode("\t", rtrim($line, "\n"));
    try {
        $api = new GridAuth($given[0], $given[1], 'PHP portal', $given[2] ?: null);
        $result = $api->{$given[3]}(...array_slice($given, 4)) ?? 'done';
        $answer = is_string($result) ? $result : implode("\t", [
            $result['session'], $result['username'], $result['last_name'], implode('|', $result['groups']),
        ]);
    } catch (GridAuthRefused | InvalidArgumentException $refusal) {
        $answer = "refused\t" . $refusal->getMessage();
    }
    echo strtr($answer, "\n", "\t"), "\n";
}
