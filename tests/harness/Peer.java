import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.FileInputStream;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.StringReader;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Properties;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamResult;
import org.apache.ws.security.*;
import org.apache.ws.security.components.crypto.Merlin;
import org.apache.ws.security.message.*;
import org.globus.gsi.GSIConstants;
import org.globus.gsi.X509Credential;
import org.globus.gsi.gssapi.GSSConstants;
import org.globus.gsi.gssapi.GlobusGSSCredentialImpl;
import org.globus.gsi.gssapi.auth.HostAuthorization;
import org.globus.gsi.gssapi.net.GssSocket;
import org.globus.gsi.gssapi.net.GssSocketFactory;
import org.gridforum.jgss.ExtendedGSSContext;
import org.gridforum.jgss.ExtendedGSSManager;
import org.ietf.jgss.GSSCredential;
import org.ietf.jgss.GSSManager;
import org.w3c.dom.Document;

/**
 * WSS4J and JGlobus at the tests' command. A request is a line of tab-separated name=value pairs;
 * its answer is a line of base64, or one that starts with "!".
 */
public final class Peer {
  private static final String PASSWORD = "test";
  private static final Properties given = new Properties();
  private static ExtendedGSSContext context;

  public static void main(String[] arguments) throws Exception {
    java.io.PrintStream out = System.out;
    System.setOut(System.err);
    java.security.Security.setProperty("jdk.xml.dsig.secureValidationPolicy", ""); // For SHA-1.
    WSSConfig.setAddJceProviders(false);
    WSSConfig.init();
    org.apache.xml.security.Init.init();
    BufferedReader in = new BufferedReader(new InputStreamReader(System.in));
    for (String line; (line = in.readLine()) != null;) {
      given.clear();
      given.load(new StringReader(line.replace('\t', '\n')));
      try {
        byte[] answer = answer(Base64.getDecoder().decode(get("data")));
        out.println(answer == null ? "" : Base64.getEncoder().encodeToString(answer));
      } catch (Exception error) {
        error.printStackTrace();
        out.println("!" + error.toString().replace('\n', ' '));
      }
    }
  }

  private static String get(String name) {
    return given.getProperty(name, "");
  }

  private static byte[] answer(byte[] data) throws Exception {
    return switch (get("do")) {
      case "secure" -> secure(parse(data)); case "check" -> check(parse(data));
          case "httpg" -> httpg(data);
          case "begin" -> (context = newContext()).initSecContext(data, 0, 0);
          case "step" -> context.isEstablished() ? null:
        context.initSecContext(data, 0, data.length);
      case "wrap" -> context.wrap(data, 0, data.length, null);
      case "unwrap" -> context.unwrap(data, 0, data.length, null);
      default -> throw new IllegalArgumentException(get("do"));
    };
  }

  private static byte[] secure(Document message) throws Exception {
    WSSecHeader header = new WSSecHeader();
    header.insertSecurityHeader(message);
    for (String action : get("actions").split(" ")) {
          if (action.equals("timestamp")) {
            WSSecTimestamp timestamp = new WSSecTimestamp();
            timestamp.setTimeToLive(Integer.parseInt(get("ttl")));
            timestamp.build(message, header);
          } else if (action.equals("sign")) {
            sign(message, header);
          } else {
            WSSecEncrypt encryption = new WSSecEncrypt();
            encryption.setUseThisCert(certificate(get("recipient")));
            encryption.setKeyIdentifierType(WSConstants.class.getField(get("naming")).getInt(null));
            encryption.setSymmetricEncAlgorithm(get("cipher"));
            encryption.setKeyEncAlgo(get("transport"));
            encryption.build(message, crypto(), header);
          }
        }
        return serialise(message);
    }

    private static void sign(Document message, WSSecHeader header) throws Exception {
      WSSecSignature signature = new WSSecSignature();
      Merlin crypto = crypto();
      signature.setUserInfo("own", PASSWORD);
      signature.setKeyIdentifierType(WSConstants.BST_DIRECT_REFERENCE);
      signature.setUseSingleCertificate(
          crypto.getKeyStore().getCertificateChain("own").length == 1);
      signature.setSignatureAlgorithm(get("signature"));
      signature.setDigestAlgo(get("digest"));
      List<WSEncryptionPart> parts = new ArrayList<>();
      for (String name : get("parts").split(" ")) {
        String space = message.getElementsByTagNameNS("*", name).item(0).getNamespaceURI();
        parts.add(new WSEncryptionPart(name, space, "Element"));
      }
      signature.setParts(parts);
      signature.build(message, crypto, header);
    }

    /** Gives a line with what was signed and encrypted, and then the message in the clear. */
    private static byte[] check(Document message) throws Exception {
      StringBuilder found = new StringBuilder();
      for (WSSecurityEngineResult result :
          new WSSecurityEngine().processSecurityHeader(message, null,
              callbacks -> ((WSPasswordCallback) callbacks[0]).setPassword(PASSWORD), crypto())) {
        Object action = result.get(WSSecurityEngineResult.TAG_ACTION);
        if (action.equals(WSConstants.ENCR)) {
          found.append("encrypted ");
        } else if (action.equals(WSConstants.SIGN)) {
          for (Object part : (List<?>) result.get(WSSecurityEngineResult.TAG_DATA_REF_URIS)) {
            found.append(((WSDataRef) part).getName().getLocalPart()).append(' ');
          }
        }
      }
      return (found + "\n" + new String(serialise(message), StandardCharsets.UTF_8))
          .getBytes(StandardCharsets.UTF_8);
    }

    private static byte[] httpg(byte[] request) throws Exception {
      try (Socket socket = GssSocketFactory.getDefault().createSocket(
               "localhost", Integer.parseInt(get("port")), newContext())) {
        ((GssSocket) socket).setWrapMode(GssSocket.SSL_MODE);
        ((GssSocket) socket).setAuthorization(HostAuthorization.getInstance());
        socket.getOutputStream().write(request);
        socket.getOutputStream().flush();
        ByteArrayOutputStream reply = new ByteArrayOutputStream();
        while (!reply.toString().endsWith("Envelope>")) {
          int next = socket.getInputStream().read();
          if (next < 0) {
            break;
          }
          reply.write(next);
        }
        return reply.toByteArray();
      }
    }

    private static ExtendedGSSContext newContext() throws Exception {
      System.setProperty("X509_CERT_DIR", get("trust"));
      GSSManager manager = ExtendedGSSManager.getInstance();
      ExtendedGSSContext made = (ExtendedGSSContext) manager.createContext(
          manager.createName(get("server"), null), GSSConstants.MECH_OID,
          new GlobusGSSCredentialImpl(
              new X509Credential(get("proxy")), GSSCredential.INITIATE_ONLY),
          0);
      made.requestCredDeleg(!get("delegate").isEmpty());
      if (!get("delegate").isEmpty()) {
        made.setOption(
            GSSConstants.DELEGATION_TYPE, GSIConstants.DelegationType.valueOf(get("delegate")));
      }
      return made;
    }

    private static Merlin crypto() throws Exception {
      KeyStore own = KeyStore.getInstance("PKCS12");
      try (InputStream in = new FileInputStream(get("store"))) {
        own.load(in, PASSWORD.toCharArray());
      }
      KeyStore trusted = KeyStore.getInstance("PKCS12");
      trusted.load(null, null);
      trusted.setCertificateEntry("ca", certificate(get("ca")));
      Merlin crypto = new Merlin();
      crypto.setKeyStore(own);
      crypto.setTrustStore(trusted);
      return crypto;
    }

    private static X509Certificate certificate(String file) throws Exception {
      try (InputStream in = new FileInputStream(file)) {
        return (X509Certificate) CertificateFactory.getInstance("X.509").generateCertificate(in);
      }
    }

    private static Document parse(byte[] bytes) throws Exception {
      return DocumentBuilderFactory.newDefaultNSInstance().newDocumentBuilder().parse(
          new ByteArrayInputStream(bytes));
    }

    private static byte[] serialise(Document message) throws Exception {
      ByteArrayOutputStream out = new ByteArrayOutputStream();
      TransformerFactory.newDefaultInstance().newTransformer().transform(
          new DOMSource(message), new StreamResult(out));
      return out.toByteArray();
    }
  }
