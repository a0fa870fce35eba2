# frozen_string_literal: true

ObjectProtocol.rule :models_send_no_mail, advice: "Send it from a controller or a job." do
  code_in("app/models").never_sends(any_message).to(any_subclass_of("ActionMailer::Base"))
end
