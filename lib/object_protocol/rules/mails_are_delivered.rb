# frozen_string_literal: true

# Calling a mailer only builds the mail. If nobody then delivers it, nothing is sent, and Rails says
# nothing.
#
# It leaves alone a mail that is read or previewed, one that a test builds or is handed, and one
# that something still holds when the run ends.
#
#   # bad
#   UserMailer.welcome(user)
#
#   # good
#   UserMailer.welcome(user).deliver_later
ObjectProtocol.rule(
  :mails_are_delivered,
  title: "Mails are delivered",
  finds: "A mail that is built, and dropped without being delivered",
  advice: "Add .deliver_later or .deliver_now. Calling the mailer only builds " \
          "the mail.",
  relies_on: { "ActionMailer::MessageDelivery#__getobj__" => "6.1",
               "ActionMailer::MessageDelivery#mailer_class" => "8.1" },
  needs: "ActionMailer", concerns: :data
) do
  mail = any_instance_of("ActionMailer::MessageDelivery", optional: true)
  mail_class = any_subclass_of("ActionMailer::MessageDelivery", optional: true)

  # Reading any part of a mail goes through `__getobj__`. `ActionMailer.deliver_all_later` delivers
  # no mail itself: it asks each for its `mailer_class`, and makes a job of that.
  uses = %i[deliver_now deliver_now! deliver_later deliver_later! message __getobj__ processed?
            mailer_class]

  building = anyone.sends(:new).to(mail_class).returning(the(mail)).described_as do |sent|
    mailer, action = sent.arguments
    { subject: "#{mailer}##{action}", value: "#{mailer}##{action}" }
  end

  whenever(building, 0.., before_dropping: the(mail), in_tests: false) do
    anyone.sends(*uses).to(the(mail)).reported_as("never delivered")
  end
end
