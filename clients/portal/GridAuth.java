import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManagerFactory;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.SAXException;

/** Single sign-on for a portal. A call either succeeds or throws. For any number of threads. */
public final class GridAuth {
  private static final int TIMEOUT_MS = 30_000;
  private static final int LONGEST_REPLY = 1 << 20;

  /** The server said no, or gave no answer that can be believed. */
  public static final class Refused extends Exception {
    private static final long serialVersionUID = 1;

    Refused(String reason) {
      super(reason);
    }
  }

  /** A live session: "username", "session" (its token), "identity", "email" and the rest. */
  public static final class Session {
    private final Map<String, String> keys;

    private Session(Map<String, String> keys) {
      this.keys = keys;
    }

    public String get(String key) {
      return keys.getOrDefault(key, "");
    }

    public List<String> groups() {
      return Arrays.stream(get("groups").split(" "))
          .filter(word -> !word.isEmpty())
          .map(word -> URLDecoder.decode(word.replace("+", "%2B"), StandardCharsets.UTF_8))
          .toList();
    }
  }

  private final URI handler;
  private final String service;
  private final SSLSocketFactory sockets;

  /**
   * Only the CAs in caFile are trusted. The audit trail names this portal as service. A portal that
   * wants proxies gives its own credential.
   */
  public GridAuth(String url, Path caFile, String service, KeyManager... credential)
      throws IOException, GeneralSecurityException {
    if (!url.startsWith("https://")) {
      throw new IllegalArgumentException("the handler's address must start with https://");
    }
    KeyStore anchors = KeyStore.getInstance(KeyStore.getDefaultType());
    anchors.load(null, null);
    try (InputStream file = Files.newInputStream(caFile)) {
      for (Certificate ca : CertificateFactory.getInstance("X.509").generateCertificates(file)) {
        anchors.setCertificateEntry("ca" + anchors.size(), ca);
      }
    }
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(anchors);
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(credential, trust.getTrustManagers(), null);
    this.handler = URI.create(url);
    this.service = service;
    this.sockets = context.getSocketFactory();
  }

  public Session login(String user, String password) throws Refused {
    return login(user, password, "");
  }

  /** With a one-time code. */
  public Session login(String user, String password, String code) throws Refused {
    return new Session(call("session", "username", user, "password", password, "code", code));
  }

  public Session resume(String token) throws Refused {
    return new Session(call("session", "session", token));
  }

  /** A proxy of the session's user with its key, as the text of a Globus proxy file. */
  public String proxy(String token) throws Refused {
    return call("proxy", "session", token, "proxy", "yes").get("proxy");
  }

  public void logout(String token) throws Refused {
    call("logout", "command", "logout", "session", token);
  }

  public void log(String token, String message) throws Refused {
    call("logger", "command", "logger", "session", token, "message", message);
  }

  /** It has succeeded only if the reply has the key that is named as proof. */
  private Map<String, String> call(String proof, String... fields) throws Refused {
    StringBuilder form = new StringBuilder("service=" + encode(service));
    for (int i = 0; i < fields.length; i += 2) {
      form.append('&').append(fields[i]).append('=').append(encode(fields[i + 1]));
    }
    try {
      HttpsURLConnection connection = post(form.toString().getBytes(StandardCharsets.US_ASCII));
      if (connection.getResponseCode() != 200) {
        throw new IOException("status " + connection.getResponseCode());
      }
      Map<String, String> keys;
      try (InputStream reply = connection.getInputStream()) {
        keys = parse(reply.readNBytes(LONGEST_REPLY));
      }
      if (keys.getOrDefault(proof, "").isBlank()) {
        String reason = connection.getHeaderField("X-GridAuth-Reason");
        throw new Refused(reason == null ? "The server refused." : reason);
      }
      return keys;
    } catch (IOException | SAXException | ParserConfigurationException error) {
      throw new Refused("No answer from the server: " + error.getMessage());
    }
  }

  private HttpsURLConnection post(byte[] form) throws IOException {
    HttpsURLConnection connection = (HttpsURLConnection) handler.toURL().openConnection();
    connection.setSSLSocketFactory(sockets);
    connection.setHostnameVerifier((host, session) -> false); // Asked only if the name is wrong.
    connection.setInstanceFollowRedirects(false);
    connection.setConnectTimeout(TIMEOUT_MS);
    connection.setReadTimeout(TIMEOUT_MS);
    connection.setDoOutput(true);
    connection.setFixedLengthStreamingMode(form.length);
    connection.getOutputStream().write(form);
    return connection;
  }

  private static String encode(String text) {
    return URLEncoder.encode(text == null ? "" : text, StandardCharsets.UTF_8);
  }

  private static Map<String, String> parse(byte[] reply)
      throws IOException, SAXException, ParserConfigurationException {
    DocumentBuilderFactory factory = DocumentBuilderFactory.newInstance();
    factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
    Element root =
        factory.newDocumentBuilder().parse(new ByteArrayInputStream(reply)).getDocumentElement();
    if (!root.getTagName().equals("GridAuth")) {
      throw new IOException("the reply is not GridAuth's");
    }
    Map<String, String> keys = new HashMap<>();
    NodeList found = root.getElementsByTagName("key");
    for (int i = 0; i < found.getLength(); i++) {
      keys.put(((Element) found.item(i)).getAttribute("name"), found.item(i).getTextContent());
    }
    return keys;
  }
}
