# frozen_string_literal: true

class ObjectProtocol
  # Rack middleware for development. Each request is held against the protocols of
  # {ObjectProtocol.enforce}, for its own thread, and what it breaks is logged.
  #
  #   use ObjectProtocol::Middleware
  class Middleware
    # One request, which answers only for its own thread.
    class Request < Enforcing::Test
      def own_thread_only? = true

      def fails_the_run? = false
    end
    private_constant :Request

    Enforcing::Run.may_be_idle = true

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
      respond_as(Request.new(name), env)
    end

    private

    def respond_as(request, env)
      CurrentRun.get.start_test(request)
      @app.call(env)
    ensure
      findings = request.running? ? CurrentRun.get.finish_test(request) : []
      findings.reject(&:todo?).each { |finding| log("object_protocol: #{finding}", env) }
    end

    def log(text, env)
      logger = @logger || env["action_dispatch.logger"] || env["rack.logger"]
      logger ? logger.warn(text) : (env["rack.errors"] || $stderr).puts(text)
    end
  end
end
