# frozen_string_literal: true

# An HTTP request, a job, a mail or a broadcast cannot be rolled back, and a job can start before
# its data is committed.
#
# It leaves alone the transaction around a test, `after_commit`, a job that Rails itself defers
# until the commit, and a queue that is a table in the same transaction.
#
#   # bad
#   after_create { ShippingJob.perform_later(id) }
#
#   # good
#   after_create_commit { ShippingJob.perform_later(id) }
ObjectProtocol.rule(
  :no_side_effects_in_transactions,
  title: "No side effects in transactions",
  finds: "A request, a job, a mail or a broadcast inside a database transaction",
  advice: "Move it to after_commit, or to after the transaction. It cannot be " \
          "rolled back, and a job can start before the data is committed.",
  needs: "ActiveRecord", concerns: :data
) do
  anyone.never_sends(ObjectProtocol::Rails.side_effect)
    .when { |sent| !sent.transaction.nil? }
    .described_as do |sent|
      outer = sent.transaction.outer_line
      advice = "The transaction that began at #{outer} stays open after the inner one's commit, " \
               "so a callback is too early. Move it to after that transaction."
      { within: sent.transaction.position, advice: (advice if outer) }
    end
end
