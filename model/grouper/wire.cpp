#include "model/grouper/wire.hpp"

namespace gaards::wire {

void Mapping<groups__MembershipExpression>::fields(const Writer& map,
                                                   const grouper::Expression& plain,
                                                   groups__MembershipExpression& wire) {
  map(plain.relation, wire.logicRelation);
  auto& parts = wire.__union_MembershipExpression.emplace_back();
  map(plain.expressions, parts.MembershipExpression);
  for (const auto& query : plain.queries) {
    auto* written =
        parts.MembershipQuery.emplace_back(map.context().make<groups__MembershipQuery>());
    map(query.group, written->GroupIdentifier);
    map(query.wanted, written->MembershipStatus);
  }
}

// What is missing stays missing: it is a fault only if evaluation reaches it.
void Mapping<groups__MembershipExpression>::fields(const Reader& map, grouper::Expression& plain,
                                                   const groups__MembershipExpression& wire) {
  plain.relation.reset();
  if (!wire.logicRelation.empty()) map(plain.relation, wire.logicRelation);
  for (const auto& parts : wire.__union_MembershipExpression) {
    map(plain.expressions, parts.MembershipExpression);
    for (const auto* query : parts.MembershipQuery) {
      auto& read = plain.queries.emplace_back(grouper::Query{.wanted = std::nullopt});
      if (query == nullptr) continue;
      map(read.group, query->GroupIdentifier);
      map(read.wanted, query->MembershipStatus);
    }
  }
}

}  // namespace gaards::wire
