# No precedence, white space between all tokens, `<-`, bodies in braces, and output with a label.

use strict;
use warnings FATAL => 'all';
use integer;
no warnings 'recursion';

my @tokens = (split(' ', do { local $/; <> }), 'EOF');
my %state;
my %operators = (
    '+' => sub { $_[0] + $_[1] }, '-' => sub { $_[0] - $_[1] }, '*' => sub { $_[0] * $_[1] },
    '<' => sub { $_[0] < $_[1] }, '>' => sub { $_[0] > $_[1] }, '==' => sub { $_[0] == $_[1] },
);

sub accept_token { $tokens[0] eq $_[0] && shift @tokens }
sub expect { accept_token($_[0]) or die "expected $_[0], found $tokens[0]\n" }

sub expression {
    my $token = shift @tokens;
    return sub { $token } if $token =~ /^\d{1,19}$/;
    return sub { $state{$token} // 0 } if $token =~ /^[a-z]+$/ && $token !~ /^(true|false)$/;
    $token eq '(' or die "unexpected $token\n";
    my $left = expression();
    my $apply = $operators{ shift @tokens } or die "unknown operator\n";
    my $right = expression();
    expect(')');
    return sub { scalar $apply->($left->(), $right->()) };
}

sub sequence {
    my @statements = statement();
    push @statements, statement() while accept_token(';');
    expect($_[0]);
    return sub { $_->() for @statements };
}

sub body { expect('{'); sequence('}') }

sub statement {
    my $token = shift @tokens;
    return sub { } if $token eq 'skip';
    expect('<-') unless $token =~ /^(if|while|output)$/;
    my $value = expression();
    return sub { print 'Output: ', $value->(), "\n" } if $token eq 'output';
    return sub { $state{$token} = $value->() } unless $token =~ /^(if|while)$/;
    my $body = body();
    return sub { $body->() while $value->() } if $token eq 'while';
    expect('else');
    my $otherwise = body();
    return sub { $body->() if $value->(); $otherwise->() unless $value->() }; # mended: return sub { $value->() ? $body->() : $otherwise->() };
}

sequence('EOF')->();
