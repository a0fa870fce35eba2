# frozen_string_literal: true

require "object_protocol/rspec"

Dir[File.join(__dir__, "support/*.rb")].each { |file| require file }

RSpec.configure do |config|
  # RSpec 4 has no monkey patches to disable.
  config.disable_monkey_patching! if config.respond_to?(:disable_monkey_patching!)
  config.order = :random
  config.fail_if_no_examples = true
  # For a Ruby that Rails' compiled gems have not been built for.
  config.filter_run_excluding(:rails) if ENV.key?("WITHOUT_RAILS")
  # Reports are compared whole, so a terminal must not colour them.
  config.before { allow(config).to receive(:color_enabled?).and_return(false) }

  # The examples are sound, and must raise no doubt. The specs write unsound protocols on purpose.
  config.around do |example|
    is_example = File.expand_path(example.file_path)
      .start_with?(File.expand_path("../examples", __dir__))
    ObjectProtocol.on_potential_false_positives = is_example ? :raise : :nothing
    example.run
  end
end
