
#include <random>
#include "model/grouper/member_sheet.hpp"
#include "model/grouper/sheet_dates.hpp"
#include "model/people/sheets.hpp"
#include "services/grouper/history.hpp"
#include "services/grouper/spells.hpp"
#include "tests/unit/grouper/fixture.hpp"

namespace gaards::test {
namespace {

using GrouperExtension = GrouperTest;

TEST_F(GrouperExtension, ATermStartsAndEndsWithoutAnyWriteAndTakesItsRightsAlong) {
  const auto group = make("S");
  make("G");
  grant("G", "S", Privilege::update);
  change("W", set_membership, group, Term{subject("a"), start + 1h, start + 2h});
  EXPECT_REFUSED(change("W", add_member, group, subject("a")),
                 "already, from 2030-03-01T01:00:00Z");
  for (const bool expected : {false, true, false}) {
    EXPECT_EQ(is_in("a", "S"), expected);
    EXPECT_EQ(ask("", OnGroups::has, named("G"), subject("a"), Privilege::update), expected);
    clock.advance(1h);
  }
  EXPECT_THAT(ask("", explain, group, subject("a")).at(0).reason,
              says({"not in force", "until 2030-03-01T02:00:00Z"}));
  change("W", add_member, group, subject("a"));
  EXPECT_TRUE(is_in("a", "S"));
  EXPECT_REFUSED(change("W", set_membership, group, Term{subject("b"), start, start}),
                 "must end after");
  grant("S", "b", Privilege::optin);
  EXPECT_REFUSED(change("b", set_membership, group, Term{subject("b")}),
                 "InsufficientPrivilegeFault");
}

TEST_F(GrouperExtension, ThePastNamesWhoGrantedItAlsoThroughADeletedGroup) {
  make("S");
  grant("S", "u", Privilege::update);
  const auto group = make("G", {"S"});
  clock.advance(1h);
  change("u", add_member, named("S"), subject("a"));
  clock.advance(1h);
  change("W", delete_group, named("S"));
  const auto at = [&](Time time, const std::string& who) {
    return ask(who, list_past_members, group, time, PageRequest{}).entries;
  };
  EXPECT_EQ(at(start + 59min, "W").size(), 1);
  const auto then = at(start + 1h, "W").at(0);
  EXPECT_EQ(fmt::format("{} {} {}", then.name, then.via.value(), then.granted_by.value().str()),
            "/CN=a t:S /CN=u");
  EXPECT_EQ(at(start + 1h, "").at(0).via, "(a deleted group)");
  EXPECT_THAT(at(start + 2h, "W"), IsEmpty());
}

TEST_F(GrouperExtension, AnExplanationFollowsCompositesAndHidesWhatIsHidden) {
  make("Site", {"a"});
  make("Staff", {"Site"});
  make("Barred", {"a"});
  const auto group = compose("C", CompositeType::complement, "Staff", "Barred");
  withdraw_from_everyone("Barred");
  std::vector<std::string> lines;
  for (const auto& step : ask("", explain, group, subject("a")))
    lines.push_back(fmt::format("{} {} {}", step.depth, step.group, step.member));
  EXPECT_THAT(lines, ElementsAre("0 t:C false", "1 t:Staff true", "2 t:Site true",
                                 "1 (a hidden group) true"));
  EXPECT_THAT(ask("", explain, make("All", {"GrouperAll"}), subject("z")).at(0).reason,
              StartsWith("Everyone is a member"));
}

TEST_F(GrouperExtension, ManyChecksAreAnsweredInOrderAndARefusalIsANo) {
  const auto group = make("G", {"a"});
  const auto hidden = make("H", {"a"});
  withdraw_from_everyone("H");
  const auto answers = ask("", check_all,
                           std::vector<Check>{{group, subject("a")},
                                              {hidden, subject("a")},
                                              {group, subject("b")},
                                              {group, Subject("?")}});
  std::string summary;
  for (const auto& answer : answers) summary += answer.member ? "y" : answer.refusal ? "!" : "n";
  EXPECT_EQ(summary, "y!n!");
  EXPECT_REFUSED(ask("", check_all, std::vector<Check>(most_checks + 1)), "at most 1000");
}

TEST_F(GrouperExtension, PagesMissNothingWhileMembersComeAndGo) {
  const auto group = make("G", {"e", "a", "d", "b", "c"});
  const auto first = ask("", list_members, group, MemberFilter::all, PageRequest{{}, 2});
  change("W", delete_member, group, subject("a"));
  const auto rest = ask("", list_members, group, MemberFilter::all, PageRequest{first.next, 3});
  EXPECT_EQ(first.entries.back().name + rest.entries.front().name + rest.entries.back().name,
            "/CN=b/CN=c/CN=e");
  EXPECT_FALSE(rest.next);
  EXPECT_REFUSED(ask("", list_members, group, MemberFilter::all, PageRequest{{}, 0}), "1 to 10000");
  for (const auto* name : {"H", "I"}) make(name);
  withdraw_from_everyone("H");
  const auto page = ask("", list_groups, stem, PageRequest{{}, 1});
  EXPECT_EQ(ask("", list_groups, stem, PageRequest{page.next, 1}).entries.at(0).extension, "I");
  settings.longest_listing = 3;
  restart();
  EXPECT_REFUSED(members("G"), "limit of 3", "paged");
}

TEST_F(GrouperExtension, GroupsAlwaysFitTheirTypes) {
  const auto group = make("G");
  const GroupType site{"Site", {{"protocol", true}, {"contact", false}}};
  EXPECT_REFUSED(change("a", define_group_type, site), "InsufficientPrivilegeFault");
  change("W", define_group_type, site);
  EXPECT_REFUSED(change("W", update_attributes, group, AttributeUpdate{{"site"}}),
                 "required attribute 'protocol'");
  EXPECT_REFUSED(
      change("W", update_attributes, group, AttributeUpdate{{}, {}, {{"protocol", "RT-7"}}}),
      "No type");
  const AttributeUpdate typed{{"site"}, {}, {{"protocol", "RT-7"}}};
  EXPECT_REFUSED(change("a", update_attributes, group, typed), "InsufficientPrivilegeFault");
  change("W", update_attributes, group, typed);
  EXPECT_EQ(ask("", get_attributes, group).attributes.at(0).value, "RT-7");
  EXPECT_REFUSED(change("W", define_group_type, GroupType{"Site", {}}), "t:G");
  EXPECT_REFUSED(change("W", remove_group_type, "Site"), "1 groups have this type");
  EXPECT_THAT(change("W", update_attributes, group, AttributeUpdate{{}, {"Site"}, {}}).attributes,
              IsEmpty());
  change("W", remove_group_type, "Site");
}

TEST_F(GrouperExtension, AnImportInPartsIsAllOrNothing) {
  const auto group = make("G", {"old"});
  const auto send = [&](const std::string& batch, int row, const Subject& who,
                        std::optional<int> total) {
    return change("W", import_members, ImportPart{group, {batch, {{row, {who}}}, total}, true});
  };
  send("bad", 2, subject("a"), {});
  EXPECT_REFUSED(send("bad", 3, Subject("nobody"), 2), "MemberAddFault", "Row 3",
                 "Nothing was imported");
  send("late", 2, subject("a"), {});
  clock.advance(1h);
  registry->tidy();
  EXPECT_REFUSED(send("late", 3, subject("b"), 2), "should have 2 rows, and has 1");
  send("good", 2, subject("a"), {});
  EXPECT_EQ(members("G"), Names{"old"});
  const auto counts = send("good", 3, subject("b"), 2);
  EXPECT_EQ(counts.added * 10 + counts.removed, 21);
  EXPECT_EQ(members("G"), (Names{"a", "b"}));
}

TEST_F(GrouperExtension, EveryChangeIsAuditedForTheWheelToRead) {
  const auto group = make("G", {"a"});
  grant("G", "b", Privilege::update);
  change("b", delete_member, group, subject("a"));
  change("W", update_group, group, Update{.description = "About"});
  change("W", delete_group, group);
  std::vector<std::string> seen;
  for (const auto& record : registry->search_audit(caller("W"), {.target = "t:G"}))
    seen.push_back(record.type + " " + letter(record.reporter));
  EXPECT_THAT(seen, ElementsAre("GroupAdded W", "MemberAdded W", "PrivilegeGranted W",
                                "MemberRemoved b", "GroupUpdated W", "GroupDeleted W"));
  EXPECT_REFUSED(registry->search_audit(caller("b"), {}), "InsufficientPrivilegeFault");
}

std::string rows_of(const std::string& bytes, const SheetOptions& options = {}) {
  std::string text;
  for (const auto& [row, term] : read_member_sheet(bytes, options)) {
    text += fmt::format("{} {} {};", row, term.subject.str(),
                        term.ends ? format_time(*term.ends).substr(0, 10) : "-");
  }
  return text;
}

TEST(MemberSheet, IsReadAsSpreadsheetsSaveIt) {
  EXPECT_EQ(rows_of("\xEF\xBB\xBFReviewers;;\r\n\r\n End Date "
                    ";Note;SUBJECT\r\n31.01.2031;\"a;\r\nb\";/O=A, Inc./CN=zoë \r\n;;\r\n"),
            "4 /O=A, Inc./CN=zoë 2031-01-31;");
  EXPECT_EQ(rows_of("sep=|\rsubject|ends\r/CN=a|"), "2 /CN=a -;");
  EXPECT_EQ(rows_of("subject\n/O=A, Inc./CN=a\n"), "2 /O=A, Inc./CN=a -;");
  EXPECT_EQ(rows_of("/CN=a,,2031-01-31\n/CN=b"), "1 /CN=a 2031-01-31;2 /CN=b -;");
  EXPECT_EQ(rows_of("subject\n/CN=zo\xEB", {"windows-1252"}), "2 /CN=zoë -;");
}

TEST(MemberSheet, DatesAreFoundUnderTheTitlesThatOfficesUse) {
  for (const std::string title :
       {"Expiry date", "Valid until", "valid_to", "ExpirationDate", "Expires on", "End (UTC)",
        "Date of expiry", "Access ends", "notAfter", "Valid through"})
    EXPECT_EQ(rows_of("subject," + title + "\n/CN=a,2031-01-31"), "2 /CN=a 2031-01-31;") << title;
  for (const std::string title : {"Start date", "Valid from", "Member since", "Effective date"})
    EXPECT_EQ(read_member_sheet("subject," + title + "\n/CN=a,2030-03-01").at(0).term.starts, start)
        << title;
  EXPECT_REFUSED(rows_of("subject,Valid until,Expiry\n"), "'Valid until' and 'Expiry'");
}

TEST(MemberSheet, AnOfficesColumnSaysWho) {
  EXPECT_EQ(rows_of("Staff list;;\nE-mail;office@example.org\nName;E-Mail;Contact "
                    "by\nAda;a@example.org;Email\n"),
            "4 a@example.org -;");
  EXPECT_EQ(rows_of("Member,Email address\nAda Example,a@example.org"), "2 a@example.org -;");
  EXPECT_EQ(rows_of("Member,Email\n/CN=a,a@example.org"), "2 /CN=a -;");
  EXPECT_EQ(rows_of("Username,E-mail\nada,\nbob,b@example.org"), "2 ada -;3 b@example.org -;");
  EXPECT_EQ(rows_of("Name,Kennung\nAda,ada", {.column = "kennung"}), "2 ada -;");
  EXPECT_REFUSED(rows_of("Email,E-mail\n"), "keep one");
  EXPECT_THAT(parse_member_sheet("sep=;\nNote;Email\n\"a\nb\";a@x\n\n;b@x").lines,
              ElementsAre(3, 6));
}

TEST(AccountSheet, ItNeedsAnAddressAndBothNames) {
  const auto sheet = people::parse_account_sheet(
      "Staff\n\nSurname;Forename;E-mail;Country;Room\nO'Neil;Zoë;Zoe@Example.org;gb;4\n");
  const auto& [user_id, contact, line] = sheet.accounts.at(0);
  EXPECT_EQ(fmt::format("{} {} {} {} {}", line, user_id, contact.first_name, contact.last_name,
                        contact.country.value()),
            "4 zoe@example.org Zoë O'Neil GB");
  EXPECT_THAT(sheet.ignored_columns, ElementsAre("Room"));
  EXPECT_REFUSED(people::parse_account_sheet("Email,Name\na@x,Ada"),
                 "'First name' and 'Last name'");
  EXPECT_REFUSED(people::parse_account_sheet("Email,First,Last\na@x,A,B,C\nb@x,\"A\nB\",C"),
                 "line 2: it has more cells", "line 3: a cell holds a line break");
}

// The report works with spans of time, and the history with one instant. They must agree.
TEST_F(GrouperTest, ASpellCoversExactlyTheInstantsAtWhichSheWasAMember) {
  std::mt19937 random(17);  // NOLINT(cert-msc51-cpp): the same history each time.
  const std::vector<std::string> plain{"A", "B", "C"};
  for (const auto& each : plain) make(each);
  compose("D", CompositeType::complement, "A", "B");
  compose("E", CompositeType::intersection, "D", "C");
  compose("F", CompositeType::set_union, "E", "B");
  const auto first = clock.now();
  for (int step = 0; step < 120; ++step) {
    clock.advance(10min);
    const auto group = named(plain[random() % 3]);
    const auto member = subject(std::string(1, "abcABC"[random() % 6]));
    try {
      random() % 2 == 0 ? change("W", delete_member, group, member)
                        : change("W", set_membership, group,
                                 Term{member, {}, clock.now() + 25min * (1 + random() % 20)});
    } catch (const Fault&) {
      continue;  // There was no such member, or it would have made a cycle.
    }
  }
  int members_seen = 0;
  for (const std::string name : {"A", "D", "E", "F"}) {
    const auto roll = ask("W", spells_of_members, named(name), first, clock.now());
    const auto uuid = subject(name).str();
    for (auto at = first; at < clock.now(); at += 5min) {
      const auto then =
          store->read([&](const store::Reader& reader) { return members_at(reader, uuid, at); });
      for (const std::string person : {"a", "b", "c"}) {
        const auto spells =
            roll.contains(subject(person)) ? roll.at(subject(person)) : std::vector<Spell>();
        const auto covering = std::ranges::count_if(
            spells, [&](const Spell& each) { return each.from <= at && at < each.until; });
        ASSERT_EQ(covering, static_cast<int>(then.count(subject(person))))
            << name << " " << person << " " << format_time(at);
        members_seen += static_cast<int>(covering);
      }
    }
  }
  EXPECT_GT(members_seen, 300);
}

TEST(MemberSheet, EveryColumnThatIsNotReadIsNamed) {
  const auto sheet =
      parse_member_sheet("Name,subject,Passport expiry,,,ends\nA,/CN=a,2031-01-31,,x,");
  EXPECT_THAT(sheet.ignored_columns, ElementsAre("Name", "Passport expiry", "E"));
  EXPECT_FALSE(sheet.rows.at(0).term.ends);
}

TEST(MemberSheet, WhatIsUnclearIsRefusedWithItsRow) {
  EXPECT_REFUSED(rows_of("subject\n/CN=zo\xEB"), "line 2", "--encoding");
  EXPECT_REFUSED(rows_of("subject,ends\n/CN=a,\n/CN=b,01/02/2031"), "row 3", "--date-order");
  EXPECT_REFUSED(rows_of("subject,ends\n/O=A, Inc./CN=a,2031-01-31"), "row 2", "more cells");
  EXPECT_REFUSED(rows_of("subject,ends\n,2031-01-31"), "row 2", "subject is missing");
  EXPECT_REFUSED(rows_of("subject\n\"/CN=a\n/CN=b"), "row 2", "quote");
  EXPECT_REFUSED(rows_of(""), "neither a header");
}

TEST(MemberSheet, DatesAreReadInTheFormsThatAreClear) {
  for (const auto* cell : {"2030-03-01", "2030/3/1", "1.3.2030", "1 Mar 2030", "March 1, 2030",
                           "01-Mar-2030", "2030-03-01 00:00", "2030-03-01 12:00:00 AM",
                           "2030-03-01T01:00:00+01:00", "2030-03-01T00:00:00.000Z"}) {
    EXPECT_EQ(read_sheet_date(cell, DateOrder::unknown), start) << cell;
  }
  EXPECT_EQ(read_sheet_date("3/1/2030 1:30 PM", DateOrder::mdy), start + 13h + 30min);
  EXPECT_EQ(read_sheet_date("1/3/2030", DateOrder::dmy), start);
  for (const auto* cell : {"47543", "1/3/30", "31/31/2030", "soon", "12:30"})
    EXPECT_REFUSED(read_sheet_date(cell, DateOrder::dmy), "is not a date");
}

TEST(MemberSheet, NoExportedCellIsAFormulaAndEachComesBack) {
  const auto sheet = write_member_sheet(
      {{{}, "=cmd:x"}, {{.ends = start}, "/O=A, \"B\"/CN=a"}, {{}, "'quoted:g"}});
  EXPECT_THAT(sheet, HasSubstr("\r\n'=cmd:x,,\r\n"));
  EXPECT_EQ(rows_of(sheet), "2 =cmd:x -;3 /O=A, \"B\"/CN=a 2030-03-01;4 'quoted:g -;");
}

}  // namespace
}  // namespace gaards::test
