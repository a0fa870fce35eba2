# frozen_string_literal: true

class ObjectProtocol
  # Rack middleware for development. Each request is held against the protocols of
  # {ObjectProtocol.enforce}, for its own thread, and what it breaks is logged.
  #
  #   use ObjectProtocol::Middleware
  class Middleware
    # @param logger [#warn, nil] by default Rails' logger, or Rack's, or the stream for errors
    def initialize(app, options = {}, logger: options[:logger])
      unless logger.nil? || logger.respond_to?(:warn)
        Mistake.wrong_type(logger, "a logger. Give it an object that answers warn.")
      end
      @app = app
      @logger = logger
    end

    # @param env [Hash]
    # @return [Array] the application's response, as it is
    def call(env)
      name = "#{env["REQUEST_METHOD"]} " \
             "#{Text.clean(env["SCRIPT_NAME"])}#{Text.clean(env["PATH_INFO"])}"
      unit = Enforcing::Unit.new(Enforcing::Test.new(name))
      unit.around(Enforcing::Session.everywhere, own_thread: true) { @app.call(env) }
    ensure
      unit&.findings&.each do |finding|
        log("object_protocol: #{finding}", env) unless finding.todo?
      end
    end

    private

    def log(text, env)
      logger = @logger || env["action_dispatch.logger"] || env["rack.logger"]
      logger ? logger.warn(text) : (env["rack.errors"] || $stderr).puts(text)
    end
  end
end
