#include "clients/sync/sync.hpp"

#include "clients/sync/history.hpp"
#include "gsi/base/files.hpp"
#include "gsi/base/text.hpp"
#include "gsi/x509/trust_directory.hpp"
#include "tests/unit/support/support.hpp"

namespace gaards::test {
namespace {

class Sync : public ::testing::Test {
 protected:
  static gts::AuthorityWithPolicy entry(const x509::Credential& of,
                                        const std::optional<x509::Crl>& crl = {}) {
    return {{.name = of.certificate().subject().comma_form(),
             .status = gts::Status::trusted,
             .certificate = of.certificate().pem(),
             .crl = crl ? std::optional(crl->pem()) : std::nullopt},
            {}};
  }

  sync::Report run() {
    const auto fetch = [&](const sync::Source& source) {
      if (!offers.contains(source.url)) throw Error("{} is down", source.url);
      return offers[source.url];
    };
    return sync::synchronise(description, sync::gather(description, fetch, now), options, now);
  }

  void put(const std::string& file, const std::string& text) const {
    write_file(scratch.path(file), text, Visibility::everyone);
  }
  std::string text_of(const std::string& file) const {
    return file_exists(scratch.path(file)) ? read_file(scratch.path(file)) : "absent";
  }

  Scratch scratch;
  Time now = start;
  sync::Options options{scratch.path()};
  sync::Description description{.sources = {{"first", {}, {{}}, 1h}}};
  x509::Credential ca = make_ca("/O=Partner, Inc./CN=CA");
  std::string name = ca.certificate().subject().comma_form();
  std::string hash = ca.certificate().subject().hash();
  std::map<std::string, std::vector<gts::AuthorityWithPolicy>> offers{
      {"first", {entry(ca, make_crl(ca))}}};
};

TEST_F(Sync, WritesBothHashNamesAndTouchesNothingTheSecondTime) {
  EXPECT_THAT(run().added, ElementsAre(name));
  for (const auto& each : {hash, ca.certificate().subject().old_hash()}) {
    EXPECT_EQ(text_of(each + ".0"), ca.certificate().pem());
    EXPECT_THAT(text_of(each + ".r0"), StartsWith("-----BEGIN X509 CRL"));
    EXPECT_EQ(text_of(each + ".signing_policy"),
              "access_id_CA X509 '/O=Partner, Inc./CN=CA'\npos_rights globus "
              "CA:sign\ncond_subjects globus '\"*\"'\n");
  }
  EXPECT_THAT(run().unchanged, ElementsAre(name));
  offers["first"].clear();
  EXPECT_THAT(run().removed, ElementsAre(name));
  EXPECT_THAT(list_files(scratch.path()), ElementsAre(sync::ledger_file));
}

TEST_F(Sync, ADryRunSaysTheSameAndChangesNothing) {
  options = {scratch.path("new"), true};
  EXPECT_THAT(run().added, ElementsAre(name));
  EXPECT_THAT(list_files(scratch.path()), IsEmpty());
  EXPECT_FALSE(file_exists(options.directory));
}

TEST_F(Sync, APolicyIsNeverWiderThanWhatTheGtsKnows) {
  auto& policy = offers["first"][0].policy;
  policy.namespaces = "TO Issuer SELF PERMIT Subject \"/O=Partner/.*\"";
  run();
  EXPECT_THAT(text_of(hash + ".signing_policy"), HasSubstr("'\"/O=Partner/*\"'"));
  EXPECT_EQ(text_of(hash + ".namespaces"), policy.namespaces);
  policy.namespaces += " TO Issuer SELF DENY Subject \"/O=Partner/CN=root\"";
  EXPECT_THAT(run().warnings, ElementsAre(HasSubstr("gets no signing_policy")));
  EXPECT_EQ(text_of(hash + ".signing_policy"), "absent");
}

TEST_F(Sync, ASourceThatIsDownKeepsItsCasForItsGrace) {
  run();
  offers.clear();
  now += 59min;
  EXPECT_THAT(run().kept, ElementsAre(name));
  now += 1min;
  const auto report = run();
  EXPECT_THAT(report.removed, ElementsAre(name));
  EXPECT_THAT(report.errors, ElementsAre("first is down"));
}

TEST_F(Sync, TheFirstSourceWinsWithAWarning) {
  description.sources.push_back({"second", {}, {{}}, 1h});
  offers["second"] = {entry(make_ca("/O=Partner, Inc./CN=CA"))};
  EXPECT_THAT(run().warnings, ElementsAre(HasSubstr("The first is taken")));
  EXPECT_EQ(text_of(hash + ".0"), ca.certificate().pem());
}

TEST_F(Sync, SuspendedCasAndForgedCrlsAreNotWritten) {
  const auto other = make_ca("/O=Other/CN=CA");
  offers["first"] = {entry(ca, make_crl(make_ca("/O=Partner, Inc./CN=CA"))), entry(other)};
  offers["first"][1].authority.status = gts::Status::suspended;
  const auto report = run();
  EXPECT_THAT(report.added, IsEmpty());
  EXPECT_THAT(report.errors, ElementsAre(HasSubstr("name and signature")));
  EXPECT_THAT(report.warnings, ElementsAre(HasSubstr("suspended or lapsed")));
}

TEST_F(Sync, ANewerCrlIsNotReplaced) {
  const auto newer = make_crl(ca, {}, 2);
  offers["first"] = {entry(ca, newer)};
  run();
  offers["first"] = {entry(ca, make_crl(ca, {}, 1))};
  run();
  EXPECT_EQ(text_of(hash + ".r0"), newer.pem());
}

TEST_F(Sync, FilesOfOthersAreLeftAloneUnlessItPrunes) {
  const auto twin = make_ca("/O=Partner, Inc./CN=CA").certificate().pem();
  const auto foreign = make_ca("/O=Foreign/CN=CA").certificate();
  put(hash + ".0", twin);
  put(foreign.subject().hash() + ".0", foreign.pem());
  put("notes.txt", "mine");
  run();
  EXPECT_EQ(text_of(hash + ".0") + text_of(hash + ".1"), twin + ca.certificate().pem());
  options.prune = true;
  EXPECT_THAT(run().removed, ElementsAre("O=Foreign,CN=CA"));
  EXPECT_EQ(text_of(hash + ".0") + text_of(hash + ".1") + text_of("notes.txt"),
            ca.certificate().pem() + "absentmine");
  description.deletes_unknown_files = true;
  run();
  EXPECT_EQ(text_of("notes.txt"), "absent");
}

TEST_F(Sync, AnExcludedCaIsNeverWrittenOrDeletedButGetsItsCrl) {
  description.excluded = {name};
  options.prune = true;
  run();
  EXPECT_EQ(text_of(hash + ".0") + text_of(hash + ".r0"), "absentabsent");
  put(hash + ".0", "by hand\n" + ca.certificate().pem());
  run();
  offers["first"].clear();
  run();
  EXPECT_THAT(text_of(hash + ".0"), StartsWith("by hand"));
  EXPECT_THAT(text_of(hash + ".r0"), StartsWith("-----BEGIN X509 CRL"));
}

TEST_F(Sync, AHandInstalledCaKeepsItsPolicyAndItsLastCrl) {
  const auto policy = x509::write_signing_policy(ca.certificate().subject(), {"/O=Narrow/*"});
  put(hash + ".0", ca.certificate().pem());
  put(hash + ".signing_policy", policy);
  run();
  EXPECT_EQ(text_of(ca.certificate().subject().old_hash() + ".signing_policy"), policy);
  offers["first"].clear();
  EXPECT_THAT(run().warnings, ElementsAre(HasSubstr("installed by hand")));
  EXPECT_EQ(x509::TrustDirectory::read(scratch.path()).crls.size(), 1);
}

TEST_F(Sync, WhatSyncGtsWroteIsTakenOver) {
  const auto gone = make_ca("/O=Gone/CN=CA").certificate();
  put(gone.subject().old_hash() + ".0", gone.pem());
  put(gone.subject().old_hash() + ".syncgts", "<TrustedCA/>");
  EXPECT_THAT(run().removed, ElementsAre("O=Gone,CN=CA"));
  EXPECT_EQ(list_files(scratch.path()).size(), 7);
}

TEST_F(Sync, ReportsAreDroppedByAgeAcrossTheTurnOfAYear) {
  for (const auto* day : {"2029-11-30", "2029-12-31", "2030-01-15"})
    sync::keep_report(scratch.path(), {}, parse_time(day), std::chrono::days(30));
  EXPECT_THAT(list_files(scratch.path()),
              ElementsAre(HasSubstr("2029-12-31"), HasSubstr("2030-01-15")));
}

TEST(SyncDescription, IsReadAsLooselyAsCagridWritesItButMisspellingsAreNot) {
  const std::string text =
      R"(<s:SyncDescription xmlns:s="http://cagrid.nci.nih.gov/12/SyncGTS" xmlns:g="http://cagrid.nci.nih.gov/8/gts">
    <s:CacheSize><s:year>0</s:year><s:month>2</s:month><s:day>1</s:day></s:CacheSize><s:NextSync>300</s:NextSync>
    <s:SyncDescriptor><s:gtsServiceURI> https://gts.example.org/gts </s:gtsServiceURI><s:Expiration hours="1" s:minutes="30"/>
      <s:TrustedAuthorityFilter><g:Status>Trusted</g:Status></s:TrustedAuthorityFilter>
      <s:PerformAuthorization>true</s:PerformAuthorization><s:GTSIdentity>/O=Grid/CN=host/gts</s:GTSIdentity></s:SyncDescriptor>
    <s:ExcludedCAs><s:CASubject>O=Grid,CN=CA</s:CASubject></s:ExcludedCAs></s:SyncDescription>)";
  const auto description = sync::Description::parse(text);
  const auto& source = description.sources.at(0);
  EXPECT_EQ(source.url + " " + source.identity.str(),
            "https://gts.example.org/gts /O=Grid/CN=host/gts");
  EXPECT_EQ(source.grace + description.pause + description.history,
            90min + 300s + std::chrono::days(61));
  EXPECT_EQ(source.filters.at(0).status, gts::Status::trusted);
  EXPECT_THAT(description.excluded, ElementsAre("O=Grid,CN=CA"));
  EXPECT_REFUSED(sync::Description::parse(replace_all(text, "g:Status", "g:Stats")), "line 4",
                 "no element 'Stats'");
  EXPECT_REFUSED(sync::Description::parse(replace_all(text, ">300<", ">soon<")),
                 "line 2: NextSync");
}

}  // namespace
}  // namespace gaards::test
