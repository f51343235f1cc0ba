<?php
// Lists users and delegations with PHP's SoapClient. It takes the server, its CA and a credential.
[, $server, $ca, $credential] = $argv;

function port($name)
{
    global $server, $ca, $credential;
    $tls = stream_context_create(['ssl' => ['cafile' => $ca, 'local_cert' => $credential]]);
    return new SoapClient("$server/wsrf/services/$name?wsdl", [
        'stream_context' => $tls,
        'cache_wsdl' => WSDL_CACHE_NONE,
        'features' => SOAP_SINGLE_ELEMENT_ARRAYS,
    ]);
}

// caGrid's filters demand these, and an empty one matches all.
$dorian = port('cagrid/Dorian');
$local = fn ($country) => array_column($dorian->findLocalUsers(
    ['f' => ['LocalUserFilter' => ['userId' => '', 'country' => $country]]]
)->LocalUser, 'country', 'userId');
$anyone = array_fill_keys(['UID', 'gridId', 'firstName', 'lastName', 'email', 'userStatus'], '');
$any = array_fill_keys(['GridIdentity', 'DelegationStatus', 'ExpirationStatus'], '');
echo json_encode([
    'empty' => $local(''),
    'null' => $local(null),
    'accounts' => array_column(
        port('gaards/DorianExtension')->findAccounts([])->account,
        'country',
        'userId'
    ),
    'grid' => array_column($dorian->findGridUsers(
        ['filter' => ['GridUserFilter' => ['IdPId' => 0] + $anyone]]
    )->GridUser, 'UID'),
    'delegations' => count(port('cagrid/CredentialDelegationService')->findDelegatedCredentials(
        ['filter' => ['DelegationRecordFilter' => ['DelegationIdentifier' => null] + $any]]
    )->DelegationRecord ?? []),
]);
