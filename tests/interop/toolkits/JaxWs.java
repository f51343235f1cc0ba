import java.io.FileInputStream;
import java.lang.reflect.Method;
import java.net.URL;
import java.security.KeyStore;
import java.util.Arrays;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import javax.xml.bind.JAXB;
import javax.xml.ws.Service;

/**
 * Calls operations without arguments through wsimport's stubs, and prints each reply. It takes a
 * PKCS#12 file, a trust store, and then for each call its service's class, WSDL and operation.
 */
public final class JaxWs {
  private static final char[] PASSWORD = "changeit".toCharArray();

  public static void main(String[] given) throws Exception {
    KeyManagerFactory keys = KeyManagerFactory.getInstance("SunX509");
    keys.init(store(given[0]), PASSWORD);
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(store(given[1]));
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
    HttpsURLConnection.setDefaultSSLSocketFactory(context.getSocketFactory());

    for (int i = 2; i < given.length; i += 3) {
      Service service = (Service) Class.forName(given[i]).getConstructor(URL.class).newInstance(
          new URL(given[i + 1]));
      Method getter =
          Arrays.stream(service.getClass().getDeclaredMethods())
              .filter(each -> each.getName().endsWith("Port") && each.getParameterCount() == 0)
              .findFirst()
              .get();
      String name = given[i + 2];
      Method operation = Arrays.stream(getter.getReturnType().getMethods())
                             .filter(each -> each.getName().equals(name))
                             .findFirst()
                             .get();
      Object request = operation.getParameterTypes()[0].getConstructor().newInstance();
      JAXB.marshal(operation.invoke(getter.invoke(service), request), System.out);
    }
  }

  private static KeyStore store(String path) throws Exception {
    KeyStore store = KeyStore.getInstance("PKCS12");
    try (FileInputStream in = new FileInputStream(path)) {
      store.load(in, PASSWORD);
    }
    return store;
  }
}
