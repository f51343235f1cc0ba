import org.apache.axis.wsdl.toJava.Emitter;

/** Runs Axis's WSDL2Java generator on the WSDL that a server serves, over verified TLS. */
public final class MakeStubs {
  private MakeStubs() {}

  /** The arguments are the server's address, its CA file, packages.properties and a folder. */
  public static void main(String[] arguments) throws Exception {
    GridTls.trust(arguments[1]);
    for (String service : new String[] {"Dorian", "GTS", "GridGrouper"}) {
      Emitter generator = new Emitter();
      generator.setNowrap(true);
      generator.setNStoPkg(arguments[2]);
      generator.setOutputDir(arguments[3]);
      generator.run(arguments[0] + "/wsrf/services/cagrid/" + service + "?wsdl");
    }
  }
}
