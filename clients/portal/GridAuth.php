<?php

declare(strict_types=1);

/** The server said no, or gave no answer that can be believed. */
final class GridAuthRefused extends RuntimeException
{
}

/** Single sign-on for a portal. A call either succeeds or throws GridAuthRefused. */
final class GridAuth
{
    /**
     * Only the CAs in $caFile are trusted. The audit trail names this portal as $service.
     * A portal that wants proxies gives the file of its own credential.
     */
    public function __construct(
        private readonly string $url,
        private readonly string $caFile,
        private readonly string $service,
        private readonly ?string $credential = null,
    ) {
        if (!str_starts_with($url, 'https://')) {
            throw new InvalidArgumentException("the handler's address must start with https://");
        }
    }

    /** Gives username, session (the token), identity, email and the rest. Its groups are a list. */
    public function login(
        string $user,
        #[\SensitiveParameter] string $password,
        #[\SensitiveParameter] string $code = '',
    ): array {
        return $this->call('session', ['username' => $user, 'password' => $password, 'code' => $code]);
    }

    public function resume(#[\SensitiveParameter] string $token): array
    {
        return $this->call('session', ['session' => $token]);
    }

    /** A proxy of the session's user with its key, as the text of a Globus proxy file. */
    public function proxy(#[\SensitiveParameter] string $token): string
    {
        return $this->call('proxy', ['session' => $token, 'proxy' => 'yes'])['proxy'];
    }

    public function logout(#[\SensitiveParameter] string $token): void
    {
        $this->call('logout', ['command' => 'logout', 'session' => $token]);
    }

    public function log(#[\SensitiveParameter] string $token, string $message): void
    {
        $this->call('logger', ['command' => 'logger', 'session' => $token, 'message' => $message]);
    }

    /** It has succeeded only if the reply has the key that is named as $proof. */
    private function call(string $proof, #[\SensitiveParameter] array $fields): array
    {
        $tls = ['cafile' => $this->caFile, 'verify_peer' => true, 'verify_peer_name' => true];
        $context = stream_context_create([
            'ssl' => $tls + ($this->credential === null ? [] : ['local_cert' => $this->credential]),
            'http' => [
                'method' => 'POST',
                'header' => 'Content-Type: application/x-www-form-urlencoded',
                'content' => http_build_query($fields + ['service' => $this->service], '', '&'),
                'follow_location' => 0,
                'timeout' => 30,
            ],
        ]);
        $reply = (string) @file_get_contents($this->url, false, $context, 0, 1 << 20);
        $head = implode("\n", $http_response_header ?? []);
        if (
            !preg_match('~\AHTTP/\S+ 200\b~', $head)
            || !preg_match('~\A\s*<GridAuth\b[^>]*>(.*)</GridAuth>\s*\z~s', $reply, $inside)
        ) {
            $cause = $head === '' ? error_get_last()['message'] ?? '' : strtok($head, "\n");
            throw new GridAuthRefused("No answer from the server: $cause");
        }
        preg_match_all('~<key name="(\w+)">([^<]*)</key>~', $inside[1], $found);
        $keys = array_map(
            fn (string $value): string => html_entity_decode($value, ENT_QUOTES | ENT_XML1, 'UTF-8'),
            array_combine($found[1], $found[2]),
        );
        if (trim($keys[$proof] ?? '') === '') {
            $hasReason = preg_match('~^X-GridAuth-Reason: *(.*)$~mi', $head, $reason);
            throw new GridAuthRefused($hasReason ? $reason[1] : 'The server refused.');
        }
        $words = preg_split('/ /', $keys['groups'] ?? '', -1, PREG_SPLIT_NO_EMPTY);
        return ['groups' => array_map('rawurldecode', $words)] + $keys;
    }
}
