# Takes lines of URL, CA, credential, call and its arguments, with tabs between.
use strict;
use warnings;
use open qw(:std :encoding(UTF-8));

use GridAuth;

$| = 1;
while (my $line = <STDIN>) {
    chomp $line;
    my ($url, $ca, $credential, $call, @arguments) = split /\t/, $line, -1;
    my $result = eval { GridAuth->new($url, $ca, 'Perl portal', $credential)->$call(@arguments) };
    my $answer =
        !defined $result ? "refused\t$@"
      : ref $result ? join "\t", @$result{qw(session username last_name)}, join '|', @{ $result->{groups} }
      : $result eq '1' ? 'done'
      :                  $result;
    print $answer =~ tr/\n/\t/r, "\n";
}
