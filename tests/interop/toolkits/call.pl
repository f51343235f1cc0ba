# Calls an operation without arguments with SOAP::Lite, and prints the request and the reply. It
# takes the service's address, its CA, and the request's namespace and name.
use strict;
use warnings;
use SOAP::Lite;

my ($address, $ca, $space, $request) = @ARGV;
my $client = SOAP::Lite->proxy($address, ssl_opts => [SSL_ca_file => $ca])->default_ns($space);
$client->transport->add_handler(request_send => sub { print $_[0]->content; return });
print $client->outputxml(1)->call($request);
