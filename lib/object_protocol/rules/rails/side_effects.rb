# frozen_string_literal: true

class ObjectProtocol
  module Rails
    # The messages by which libraries do what a rollback cannot undo, ActiveJob's apart.
    module SideEffects
      # `lasting` gives the part of an effect's text that is the same in every run, which is what a
      # todo file keeps. A port, or the id in a stream's name, may differ.
      Kind = Struct.new(:wording, :lasting)

      up_to_colon = ->(text) { text.sub(/:(?!:)(?<!::).*/, "") }
      without_ids = ->(text) { up_to_colon.call(text).gsub(/\h{8}[\h-]{8,}|\d+/, "N") }
      REQUEST = Kind.new("sent a request to", up_to_colon)
      JOB = Kind.new("enqueued", :itself.to_proc)
      MAIL = Kind.new("delivered mail:", without_ids)
      BROADCAST = Kind.new("broadcast to", without_ids)

      # `owner` names the class whose instances get one of the `messages`, or with `is_constant` the
      # receiver itself. `subject` says from a message what was sent out, for a finding.
      Effect = Struct.new(:owner, :messages, :kind, :subject, :is_constant) do
        def participant
          return ObjectProtocol.constant(owner, optional: true) if is_constant

          ObjectProtocol.any_instance_of(owner, optional: true)
        end

        # For `described_as`.
        def describe(sent)
          text = text_for(sent)
          lasting = kind.lasting.call(text)
          { subject: lasting, value: lasting, summary: "#{kind.wording} #{text}" }
        end

        # No verdict should hang on whether a library's version can be described. Any other error
        # may be the program's own, as one is that `Timeout` raises from another thread.
        def text_for(sent)
          subject.call(sent).to_s
        rescue NoMethodError
          owner
        end
      end

      class << self
        # Sidekiq's `perform_bulk` may be given no jobs at all.
        def empty_bulk?(sent)
          items = sent.arguments.first
          Hash === items && items.values_at("args", :args).compact == [[]]
        end

        private

        # The block gives the URL. Only its host is shown, since the rest may hold a secret.
        def request(owner, messages)
          host = ->(sent) { yield(sent).to_s[%r{\A(?:\w+://)?(?:[^/@]*@)?([^/?#]*)}, 1] }
          Effect.new(owner, messages, REQUEST, host)
        end

        def job(owner, messages, is_constant: false, &name)
          Effect.new(owner, messages, JOB, name, is_constant)
        end

        def http_client(owner)
          messages = %i[request request_async request_async2 get_content post_content]
          request(owner, messages) { |sent| sent.arguments[sent.name.start_with?("req") ? 1 : 0] }
        end
      end

      ALL = {
        # `Net::Protocol` is above both Net::HTTP and the subclass that WebMock puts in its place.
        http: request("Net::Protocol", %i[request]) { |sent| sent.receiver.address },
        excon: request("Excon::Connection", %i[request]) { |sent| sent.receiver.data[:host] },
        http_rb: request("HTTP::Client", %i[perform]) { |sent| sent.arguments.first.uri },
        http_client: http_client("HTTPClient"),
        # WebMock gives the name to a subclass, and other subclasses keep the original.
        original_http_client:
          http_client("WebMock::HttpLibAdapters::HTTPClientAdapter::OriginalHttpClient"),
        typhoeus: request("Typhoeus::Request", %i[run]) { |sent| sent.receiver.base_url },
        hydra: request("Typhoeus::Hydra", %i[run]) do |sent|
          sent.receiver.queued_requests.first.base_url
        end,
        sidekiq: job("Sidekiq::Client", %i[push]) do |sent|
          sent.arguments.first.values_at("class", :class).compact.first
        end,
        resque: job("Resque", %i[enqueue enqueue_to push], is_constant: true) do |sent|
          sent.arguments.grep(Module).first || sent.arguments.first
        end,
        mail: Effect.new("Mail::Message", %i[deliver deliver!], MAIL,
                         ->(sent) { sent.receiver.delivery_handler || sent.receiver.subject }),
        cable: Effect.new("ActionCable::Server::Broadcasting::Broadcaster", %i[broadcast],
                          BROADCAST, ->(sent) { sent.receiver.broadcasting })
      }.freeze
    end
  end
end
