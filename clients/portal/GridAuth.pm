# Single sign-on for a portal. A call either succeeds or dies with the reason.
# Text goes in and comes out as characters. It needs IO::Socket::SSL.
package GridAuth;

use strict;
use warnings;

use Encode qw(decode_utf8 encode_utf8);
use HTTP::Tiny;

my %ENTITIES = (amp => '&', lt => '<', gt => '>', quot => '"', apos => "'");

# Only the CAs in $ca_file are trusted. The audit trail names this portal as $service.
# A portal that wants proxies gives the file of its own credential.
sub new {
    my ($class, $url, $ca_file, $service, $credential) = @_;
    die "the handler's address must start with https://\n" unless $url =~ m{\Ahttps://};
    die "cannot read the CA file\n" unless defined $ca_file && -r $ca_file;
    my %tls = (SSL_ca_file => $ca_file);
    @tls{qw(SSL_cert_file SSL_key_file)} = ($credential, $credential) if $credential;
    my $http = HTTP::Tiny->new(
        verify_SSL   => 1,
        SSL_options  => \%tls,
        max_redirect => 0,
        max_size     => 1 << 20,
        timeout      => 30,
        keep_alive   => 0,
    );
    return bless { url => $url, service => $service, http => $http }, $class;
}

# These two give a hash of username, session (the token), identity, email and the rest.
# Its groups are a list.
sub login {
    my ($self, $user, $password, $code) = @_;
    return $self->_call(session => username => $user, password => $password, code => $code);
}

sub resume {
    my ($self, $token) = @_;
    return $self->_call(session => session => $token);
}

# A proxy of the session's user with its key, as the text of a Globus proxy file.
sub proxy {
    my ($self, $token) = @_;
    return $self->_call(proxy => session => $token, proxy => 'yes')->{proxy};
}

sub logout {
    my ($self, $token) = @_;
    $self->_call(logout => command => 'logout', session => $token);
    return 1;
}

sub log {
    my ($self, $token, $message) = @_;
    $self->_call(logger => command => 'logger', session => $token, message => $message);
    return 1;
}

# It has succeeded only if the reply has the key that is named as $proof.
sub _call {
    my ($self, $proof, %fields) = @_;
    $_ = defined ? "$_" : '' for values %fields;
    my $reply = $self->{http}->post_form($self->{url}, { %fields, service => $self->{service} });
    die "No answer from the server: $reply->{content}\n" if $reply->{status} == 599;
    my ($inside) = decode_utf8($reply->{content}) =~ m{\A\s*<GridAuth\b[^>]*>(.*)</GridAuth>\s*\z}s;
    die "No answer from the server: status $reply->{status}, and no GridAuth reply\n"
      unless $reply->{status} == 200 && defined $inside;
    my %keys = $inside =~ m{<key name="(\w+)">([^<]*)</key>}g;
    s/&(?:#(\d+)|(amp|lt|gt|quot|apos));/defined $1 ? chr $1 : $ENTITIES{$2}/ge for values %keys;
    die(($reply->{headers}{'x-gridauth-reason'} // 'The server refused.') . "\n")
      unless ($keys{$proof} // '') =~ /\S/;
    $keys{groups} = [ map { decode_utf8(encode_utf8($_) =~ s/%([0-9A-F]{2})/chr hex $1/ger) }
          split / /, $keys{groups} // '' ];
    return \%keys;
}

1;
