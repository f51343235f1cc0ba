import grid.dorian.*;
import grid.dorian.federation.DelegationPathLength;
import grid.dorian.federation.ProxyLifetime;
import grid.grouper.*;
import grid.grouper.beans.GroupIdentifier;
import grid.grouper.beans.MemberFilter;
import grid.grouper.faults.GroupNotFoundFault;
import grid.gts.*;
import grid.gts.beans.Permission;
import grid.gts.beans.PermissionFilter;
import grid.gts.beans.TrustedAuthority;
import grid.gts.beans.TrustedAuthorityFilter;
import grid.gts.faults.PermissionDeniedFault;
import grid.login.AuthenticateRequest;
import grid.login.AuthenticateRequestCredential;
import grid.login.beans.BasicAuthenticationCredential;
import grid.login.beans.Credential;
import grid.login.faults.InvalidCredentialFault;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.InputStreamReader;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.Base64;
import javax.naming.ldap.LdapName;
import javax.naming.ldap.Rdn;

/** Logs in at Dorian, then asks the GTS whom it trusts and Grid Grouper about a group. */
public final class Example {
  private final String services;

  private Example(String server) {
    services = server + "/wsrf/services/cagrid/";
  }

  /** The arguments are the server's address, its CA file, a user id and a group's name. */
  public static void main(String[] arguments) throws Exception {
    GridTls.trust(arguments[1]);
    Example example = new Example(arguments[0]);
    String identity;
    try {
      identity = example.logIn(arguments[2], readPassword());
    } catch (InvalidCredentialFault fault) {
      System.err.println("The login is refused: " + fault.getDescription(0));
      System.exit(1);
      return;
    }
    System.out.println("You are " + identity);
    example.askTrustService();
    example.askGrouper(identity, arguments[3]);
  }

  private static String readPassword() throws Exception {
    if (System.console() != null) {
      return new String(System.console().readPassword("Password: "));
    }
    return new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8)).readLine();
  }

  /** These two operations carry the assertion as text, so Axis cannot disturb its signature. */
  private String logIn(String user, String password) throws Exception {
    DorianPortType dorian =
        new DorianServiceLocator().getDorianPortTypePort(new URL(services + "Dorian"));
    Credential credential = new Credential();
    credential.setBasicAuthenticationCredential(new BasicAuthenticationCredential(user, password));
    String assertion =
        dorian.authenticate(new AuthenticateRequest(new AuthenticateRequestCredential(credential)))
            .getSAMLAssertion()
            .getXml();

    KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA");
    generator.initialize(2048);
    KeyPair keys = generator.generateKeyPair();
    String publicKey = "-----BEGIN PUBLIC KEY-----\n"
        + Base64.getMimeEncoder().encodeToString(keys.getPublic().getEncoded())
        + "\n-----END PUBLIC KEY-----\n";
    String issued =
        dorian
            .createProxy(new CreateProxyRequest(
                new CreateProxyRequestSaml(new grid.dorian.common.SAMLAssertion(assertion)),
                new CreateProxyRequestPublicKey(new grid.dorian.federation.PublicKey(publicKey)),
                new CreateProxyRequestLifetime(new ProxyLifetime(1, 0, 0)),
                new CreateProxyRequestDelegation(new DelegationPathLength(0))))[0]
            .getCertificateAsString();
    X509Certificate certificate =
        (X509Certificate) CertificateFactory.getInstance("X.509").generateCertificate(
            new ByteArrayInputStream(issued.getBytes(StandardCharsets.US_ASCII)));
    GridTls.present(keys.getPrivate(), new X509Certificate[] {certificate});

    StringBuilder identity = new StringBuilder();
    for (Rdn part : new LdapName(certificate.getSubjectX500Principal().getName()).getRdns()) {
      identity.append('/').append(part.getType()).append('=').append(part.getValue());
    }
    return identity.toString();
  }

  private void askTrustService() throws Exception {
    GTSPortType gts = new GTSServiceLocator().getGTSPortTypePort(new URL(services + "GTS"));
    TrustedAuthorityFilter all = new TrustedAuthorityFilter();
    all.setTrustLevels(new String[0]);
    TrustedAuthority[] authorities = gts.findTrustedAuthorities(
        new FindTrustedAuthoritiesRequest(new FindTrustedAuthoritiesRequestFilter(all)));
    for (TrustedAuthority authority : authorities) {
      System.out.println(authority.getStatus() + ": " + authority.getName());
    }
    try {
      Permission[] permissions = gts.findPermissions(
          new FindPermissionsRequest(new FindPermissionsRequestFilter(new PermissionFilter())));
      System.out.println("Permissions at the GTS: " + permissions.length);
    } catch (PermissionDeniedFault fault) {
      System.out.println("You may not list permissions: " + fault.getDescription(0));
    }
  }

  private void askGrouper(String identity, String group) throws Exception {
    GridGrouperPortType grouper = new GridGrouperServiceLocator().getGridGrouperPortTypePort(
        new URL(services + "GridGrouper"));
    try {
      boolean isMember = grouper
                             .isMemberOf(new IsMemberOfRequest(
                                 new IsMemberOfRequestGroup(new GroupIdentifier("", group)),
                                 new IsMemberOfRequestMember(identity),
                                 new IsMemberOfRequestFilter(MemberFilter.All)))
                             .isResponse();
      System.out.println("You are " + (isMember ? "" : "not ") + "a member of " + group);
    } catch (GroupNotFoundFault fault) {
      System.out.println("No such group: " + fault.getDescription(0));
    }
  }
}
