import java.io.BufferedReader;
import java.io.FileInputStream;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.security.KeyStore;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;

/** Takes lines of URL, CA, credential, call and its arguments, with tabs between. */
public final class Portal {
  public static void main(String[] unused) throws Exception {
    var in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    var out = new PrintStream(System.out, true, StandardCharsets.UTF_8);
    for (String line; (line = in.readLine()) != null;) {
      try {
        out.println(answer(line.split("\t", -1)).replace("\n", "\t"));
      } catch (GridAuth.Refused | IllegalArgumentException refusal) {
        out.println("refused\t" + refusal.getMessage());
      }
    }
  }

  private static KeyManager[] credential(String file) throws Exception {
    if (file.isEmpty()) {
      return new KeyManager[0];
    }
    var store = KeyStore.getInstance("PKCS12");
    store.load(new FileInputStream(file + ".p12"), "test".toCharArray());
    var keys = KeyManagerFactory.getInstance("SunX509");
    keys.init(store, "test".toCharArray());
    return keys.getKeyManagers();
  }

  private static String answer(String[] given) throws Exception {
    var api = new GridAuth(given[0], Path.of(given[1]), "Java portal", credential(given[2]));
    switch (given[3]) {
      case "login":
        return describe(api.login(given[4], given[5]));
      case "resume":
        return describe(api.resume(given[4]));
      case "proxy":
        return api.proxy(given[4]);
      case "logout":
        api.logout(given[4]);
        return "done";
      default:
        api.log(given[4], given[5]);
        return "done";
    }
  }

  private static String describe(GridAuth.Session session) {
    return String.join("\t", session.get("session"), session.get("username"),
        session.get("last_name"), String.join("|", session.groups()));
  }
}
