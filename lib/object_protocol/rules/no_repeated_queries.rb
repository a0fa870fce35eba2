# frozen_string_literal: true

# A query in a loop is quick on test data and slow on real data. This finds two records of one list
# that each load the same association, and says which `includes` to add on which line. It also finds
# one line that sends any other `SELECT` three times in one request, job or call from a test.
# `min_repeats:` and `--min-repeats` set both numbers.
#
# It leaves alone preloads, the batches of `find_each`, the test's own loops and its factories.
#
#   # bad
#   Order.all.map { |order| order.product.name }
#
#   # good
#   Order.includes(:product).map { |order| order.product.name }
ObjectProtocol.rule(
  :no_repeated_queries,
  title: "No repeated queries",
  finds: "A query for each record of a list, or one that a line sends in a loop",
  advice: "Load the records at once, with includes, preload or one grouped " \
          "query. This line sends a query for each, so it slows down as the " \
          "data grows.",
  needs: "ActiveRecord"
) do |min_repeats: nil|
  anyone.never_sends(ObjectProtocol::Rails.repeated_query(min_repeats:))
end
