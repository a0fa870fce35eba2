# frozen_string_literal: true

# A writer such as `group_ids=` stores its rows at once. If the record then fails its validations,
# the form is rejected, but a part of it has been stored. This finds a write on a record's behalf
# that is followed, in the same action, by a `save` or an `update` of that record outside any
# transaction. A test of the happy path is enough.
#
# It leaves alone `save!`, `update!` and what does not validate, since those reject no form.
#
#   # bad
#   user.group_ids = params[:group_ids]
#   user.save
#
#   # good
#   user.update(group_ids: params[:group_ids])
ObjectProtocol.rule(
  :no_commit_before_save,
  title: "No commit before save",
  finds: "A form that is partly stored before its record is validated",
  advice: "If this fails, the earlier write stays. Pass all the values to one " \
          "update, or put both in a transaction, and raise " \
          "ActiveRecord::Rollback if the record is not saved.",
  needs: "ActiveRecord", default: false, concerns: :data
) do
  rails = ObjectProtocol::Rails
  record = any_instance_of("ActiveRecord::Base", optional: true)

  may_reject_a_form = lambda do |sent|
    validates = sent.name == :update || sent.arguments.last != { validate: false }
    validates && sent.stack.frames.first.kind == :project && !rails.in_transaction?
  end

  during_each(anyone.sends(rails.action), 0..) do
    write = anyone.sends(rails.query).when(giving: the(record), &:written_for)
    rollback = anyone.sends(rails.rollback)

    whenever(write, 0.., up_to: rollback) do
      anyone.never_sends(:save, :update).to(the(record))
        .when(&may_reject_a_form)
        .described_as do |sent|
          model = sent.receiver.class.name
          { subject: model, summary: "sent :#{sent.name} to #{model} outside any transaction" }
        end
    end
  end
end
