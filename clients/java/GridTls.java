import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.util.Hashtable;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManagerFactory;
import org.apache.axis.AxisProperties;
import org.apache.axis.components.net.BooleanHolder;
import org.apache.axis.components.net.SecureSocketFactory;

/** Makes Axis's connections: they trust the grid's CAs alone, and check the server's name. */
public final class GridTls implements SecureSocketFactory {
  private static final char[] NO_PASSWORD = {};
  private static KeyStore authorities;
  private static SSLContext context;

  /** Axis calls this. */
  public GridTls(Hashtable<?, ?> attributes) {}

  /** Trusts the CAs in a PEM file. Calls are anonymous until {@link #present}. */
  public static void trust(String caFile) throws GeneralSecurityException, IOException {
    authorities = emptyStore();
    try (InputStream in = new FileInputStream(caFile)) {
      for (Certificate ca : CertificateFactory.getInstance("X.509").generateCertificates(in)) {
        authorities.setCertificateEntry("ca" + authorities.size(), ca);
      }
    }
    use(emptyStore());
    AxisProperties.setProperty("axis.socketSecureFactory", GridTls.class.getName());
  }

  /** Calls from now on are made with this credential. */
  public static void present(PrivateKey key, Certificate[] chain)
      throws GeneralSecurityException, IOException {
    KeyStore own = emptyStore();
    own.setKeyEntry("own", key, NO_PASSWORD, chain);
    use(own);
  }

  @Override
  public Socket create(String host, int port, StringBuffer headers, BooleanHolder useFullUrl)
      throws IOException {
    SSLSocket socket =
        (SSLSocket) context.getSocketFactory().createSocket(host, port == -1 ? 443 : port);
    SSLParameters parameters = socket.getSSLParameters();
    parameters.setEndpointIdentificationAlgorithm("HTTPS");
    socket.setSSLParameters(parameters);
    return socket;
  }

  private static KeyStore emptyStore() throws GeneralSecurityException, IOException {
    KeyStore store = KeyStore.getInstance("PKCS12");
    store.load(null, null);
    return store;
  }

  private static void use(KeyStore own) throws GeneralSecurityException {
    KeyManagerFactory keys = KeyManagerFactory.getInstance("SunX509");
    keys.init(own, NO_PASSWORD);
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(authorities);
    context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
    HttpsURLConnection.setDefaultSSLSocketFactory(context.getSocketFactory());
  }
}
