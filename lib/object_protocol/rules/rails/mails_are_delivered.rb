# frozen_string_literal: true

class ObjectProtocol
  module Rails
    # Calling a mailer only builds the mail. If nobody then delivers it, nothing is sent, and Rails
    # says nothing.
    #
    # It leaves alone a mail that is read or previewed, one that a test builds or is handed, and one
    # that something still holds when the run ends.
    #
    #   # bad
    #   UserMailer.welcome(user)
    #
    #   # good
    #   UserMailer.welcome(user).deliver_later
    module MailsAreDelivered
      RULE = {
        name: "mails_are_delivered", title: "Mails are delivered",
        advice: "Add .deliver_later or .deliver_now. Calling the mailer only builds the mail."
      }.freeze
      FINDS = "A mail that is built, and dropped without being delivered"
      DEFAULT = true
      NEEDS = "ActionMailer"
      RELIES_ON = {
        "ActionMailer::MessageDelivery#__getobj__" => "6.1",
        "ActionMailer::MessageDelivery#mailer_class" => "8.1",
        "ActionMailer::Parameterized::MessageDelivery" => "6.1"
      }.freeze

      DELIVERY = "ActionMailer::MessageDelivery"
      # Reading any part of a mail goes through `__getobj__`. `ActionMailer.deliver_all_later`
      # delivers no mail itself: it asks each for its `mailer_class`, and makes a job of that.
      USES = %i[deliver_now deliver_now! deliver_later deliver_later! message __getobj__
                processed? mailer_class].freeze

      def self.protocol
        ObjectProtocol.new(:mail, :mail_class, :mail_class_with_params, **RULE) do
          [mail_class, mail_class_with_params].each do |maker|
            building = anyone.sends(:new).to(maker).returning(the(mail))
              .described_as { |sent| name_the_mail(*sent.arguments) }

            whenever(building, 0.., before_dropping: the(mail), in_tests: false) do
              anyone.sends(*USES).to(the(mail)).reported_as("never delivered")
            end
          end
        end
      end

      def self.name_the_mail(mailer, action, *)
        name = "#{mailer}##{action}"
        { subject: name, value: name }
      end

      def self.participants
        with_params = "ActionMailer::Parameterized::MessageDelivery"
        { mail: ObjectProtocol.any_instance_of(DELIVERY, optional: true),
          mail_class: ObjectProtocol.constant(DELIVERY, optional: true),
          mail_class_with_params: ObjectProtocol.constant(with_params, optional: true) }
      end
    end
  end
end
